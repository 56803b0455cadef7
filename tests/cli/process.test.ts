/** How the commands behave as Unix processes. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, linkSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PELPIPE, shellQuote } from "../../scripts/decode_modes.ts";
import { pelpipe, run, shell, toolTest } from "../helpers/cli.ts";
import { fixturePath, fixtures, ROOT, withTempFolder } from "../helpers/files.ts";
import { KNOWN_HEVC, readBytes, SAMPLE } from "../helpers/streams.ts";

const { path: STREAM, md5: MD5, bytes: BYTES } = KNOWN_HEVC;
const FRAME_BYTES = 192 * 128 * 1.5;

test("a reader that closes the pipe ends the writers quietly", () => {
  const script = `pelpipe decode "$1" | head -c 9; pelpipe parse "$1" | pelpipe dit | head -c 0`;
  const { status, stdout, stderr } = shell(`set -e; ${script}`, [SAMPLE]);
  assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: "YUV4MPEG2", stderr: "" });
});

test("a stage that dies makes every later stage fail with a message", () => {
  const script =
    'pelpipe parse "$1" | head -c 30000 | pelpipe dit | pelpipe predict | pelpipe deblock --md5; echo "${PIPESTATUS[*]:2}"';
  const { stdout, stderr } = shell(script, [STREAM]);
  assert.equal(stdout, "1 1 1\n");
  assert.match(stderr, /pelpipe dit: standard input: the record stream is cut short/);
  assert.match(
    stderr,
    /pelpipe deblock: standard input: an earlier stage failed: standard input: the record stream is cut/,
  );
});

test("a refusal keeps its exit status to the end of the pipe", () => {
  const { stdout, stderr } = shell('pelpipe parse "$1" | pelpipe dit; echo " ${PIPESTATUS[*]}"', [
    fixturePath("refused", "vp8.ivf"),
  ]);
  assert.match(stdout, / 3 3\n$/);
  assert.match(stderr, /earlier stage failed: .*VP8/);
});

test("a full disk is reported", { skip: !existsSync("/dev/full") }, () => {
  const { status, stderr } = pelpipe(["decode", SAMPLE, "-o", "/dev/full"]);
  assert.deepEqual([status, stderr], [1, "pelpipe decode: cannot write /dev/full: the disk is full\n"]);
});

test("Ctrl-C ends a run whose workers are busy", async () => {
  const [command, ...args] = PELPIPE;
  const child = spawn(command, [...args, "decode", SAMPLE, "--threads", "2"], { stdio: ["ignore", "pipe", "pipe"] });
  let [stderr, received] = ["", 0];
  child.stderr.on("data", (text) => stderr += text);
  child.stdout.on("data", (chunk) => received < 2e6 && (received += chunk.length) >= 2e6 && child.kill("SIGINT"));
  const [status, signal] = await once(child, "close");
  assert.deepEqual({ status, signal, stderr }, { status: null, signal: "SIGINT", stderr: "" });
});

test("an output that is the input is refused, by any name", () =>
  withTempFolder((folder) => {
    copyFileSync(STREAM, join(folder, "in"));
    linkSync(join(folder, "in"), join(folder, "link"));
    const script =
      "pelpipe decode in -o link; echo $?; pelpipe parse < in >> in; echo $?; pelpipe inspect in -o in; echo $?";
    assert.equal(shell(script, [], { cwd: folder }).stdout, "2\n2\n2\n");
    assert.deepEqual(readBytes(join(folder, "in")), BYTES);
  }));

test("an existing output survives a failed run, and is replaced by one that completes", () =>
  withTempFolder((folder) => {
    const output = join(folder, "out.yuv");
    writeFileSync(output, "precious");
    assert.equal(pelpipe(["decode", "-o", output], { input: "not video" }).status, 1);
    assert.equal(pelpipe(["dit", STREAM, "--format", "records", "-o", output]).status, 1);
    assert.deepEqual(readdirSync(folder), ["out.yuv"]);

    const { stderr } = pelpipe(["decode", "--strict", "-o", output], { input: BYTES.subarray(0, BYTES.length - 11) });
    assert.match(stderr, /the old output is kept.*out\.partial\.yuv/);
    assert.equal(readFileSync(output, "utf8"), "precious");
    assert.equal(statSync(join(folder, "out.partial.yuv")).size, 11 * FRAME_BYTES);

    assert.equal(pelpipe(["decode", STREAM, "-o", output]).status, 0);
    assert.equal(statSync(output).size, 12 * FRAME_BYTES);
  }));

test("FIFOs, saved records and names with spaces and accents work", () =>
  withTempFolder((folder) => {
    const script = `set -e; mkfifo "in é" "out 日本.yuv"
      cat "$1" > "in é" & md5sum < "out 日本.yuv" &
      pelpipe parse "in é" -o "a b.pel"; pelpipe decode "a b.pel" -o "out 日本.yuv"; wait`;
    const { stdout, stderr } = shell(script, [STREAM], { cwd: folder });
    assert.equal(stdout, `${MD5}  -\n`, stderr);
  }));

test("an MP4 file with its index at the end can trickle in on standard input", () => {
  const { path, md5 } = fixtures("containers").find(({ file }) => file === "hevc-index-last.mp4");
  const script = '{ head -c 5 "$1"; sleep 0.5; tail -c +6 "$1" | dd bs=3 status=none; } | pelpipe decode --md5';
  assert.equal(shell(script, [path]).stdout, `${md5}\n`);
});

test(
  "under Deno, reading and writing are all the permissions needed",
  { skip: !("Deno" in globalThis) },
  () =>
    withTempFolder((folder) => {
      const decodeWith = (...permissions) =>
        run([PELPIPE[0], "run", ...permissions, PELPIPE.at(-1), "decode", SAMPLE, "-o", join(folder, "out.yuv")]);
      const reading = `--allow-read=${ROOT},${folder}`;
      assert.match(decodeWith(reading).stderr, /^pelpipe decode: cannot write .*--allow-write.*\n$/);
      assert.equal(decodeWith(reading, `--allow-write=${folder}`).stderr, "");
      assert.equal(statSync(join(folder, "out.yuv")).size, 25 * 640 * 360 * 1.5);
    }),
);

test("behind a reader that has stopped, a command stops reading too", () => {
  // 100 MB of input are on offer. `dd` counts how much was taken by the time the reader has gone.
  const script = `for i in {1..200}; do printf '%s\\0' "$1"; done | xargs -0 cat > "$2/part"
    for i in {1..170}; do cat "$2/part" || break; done | { trap '' PIPE; dd bs=4096 2> "$2/log"; } | pelpipe decode | { head -c 9; sleep 1; }
    grep -o '^[0-9]* bytes' "$2/log"`;
  return withTempFolder((folder) => {
    const [, taken] = /^YUV4MPEG2(\d+) bytes/.exec(shell(script, [STREAM, folder], { env: { LC_ALL: "C" } }).stdout);
    assert.ok(Number(taken) < 10e6, `${taken} bytes were read`);
  });
});

function onTerminal(script) {
  return run(["script", "-qec", script.replace("pelpipe", PELPIPE.map(shellQuote).join(" ")), "/dev/null"]);
}

toolTest("script", "binary data is not written to a terminal", () => {
  const { status, stdout } = onTerminal(`pelpipe decode ${shellQuote(STREAM)}`);
  assert.equal(status, 2);
  assert.match(stdout, /not written to a terminal/);
});

toolTest("script", "long work shows its progress on a terminal", () => {
  const slowReader = "{ head -c 1; sleep 0.6; head -c 3000000; sleep 0.3; cat; } > /dev/null";
  assert.match(onTerminal(`pelpipe decode ${shellQuote(SAMPLE)} | ${slowReader}`).stdout, /% \| \d+ frames/);
});
