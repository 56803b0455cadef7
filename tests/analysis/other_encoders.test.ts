import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parseCommands } from "../../analysis/experiment/other_encoders.ts";
import { PELPIPE } from "../../scripts/decode_modes.ts";
import { pelpipe, shell, toolTest } from "../helpers/cli.ts";
import { ROOT, withTempFolder } from "../helpers/files.ts";
import { movingClip, toY4m } from "./pictures.ts";

const ARGS = ["experiment", "clip.y4m", "-o", "o $(touch x) {qp}", "--encoders", "e.json", "--qp", "20,40"];
const own = (...more) => [...PELPIPE, "encode", "{input}", "--qp={qp}", "-o", "{output}.ivf", ...more];

function withEncoders(commands, body, bitDepth = 8) {
  return withTempFolder((cwd) => {
    writeFileSync(join(cwd, "clip.y4m"), toY4m(movingClip({ width: 64, height: 48, bitDepth }, 4)));
    writeFileSync(join(cwd, "e.json"), JSON.stringify(commands));
    return body(cwd, (folder = ARGS[3]) => JSON.parse(readFileSync(join(cwd, folder, "results.json"), "utf8")));
  });
}

test("a command is measured as the encoder inside is, and resumed, exported and anchored alike", () =>
  withEncoders({ "<b>": own(), plain: own("--filter", "none") }, (cwd, results) => {
    assert.equal(shell('pelpipe "$@" --print-jobs | sed -n 1p | sh', ARGS, { cwd }).status, 0);
    assert.match(pelpipe([...ARGS, "--threads", "2"], { cwd }).stderr, /1 stored, 3 to run/);
    pelpipe("experiment clip.y4m -o own --structure low-delay --qp 20,40 --filter none --threads 1".split(" "), {
      cwd,
    });
    assert.deepEqual(results().overall[0].psnr_y, results("own").overall[0].psnr_y);
    assert.ok(!readFileSync(join(cwd, ARGS[3], "report.html"), "utf8").includes("<b><b>"));
    const { stdout, stderr } = pelpipe([...ARGS, "--anchor", "plain"], { cwd });
    assert.match(stderr + stdout, /4 stored, 0 to run[^]*<b> against plain/);
    assert.deepEqual([readdirSync(cwd).length, readdirSync(join(cwd, ARGS[3], "store")).length], [4, 8]);
  }));

toolTest("ffmpeg", "another encoder gets a 10-bit source as it is", () => {
  const x265 = ["ffmpeg", "-i", "{input}", "-c:v", "libx265", "-qp", "{qp}", "{output}.hevc"];
  return withEncoders({ a: x265, b: x265.with(4, "libx264").with(7, "{output}.h264") }, (cwd, results) => {
    assert.equal(pelpipe([...ARGS, "--threads", "1"], { cwd }).status, 0);
    const [{ stream, bytes }] = results().points, path = join(cwd, ARGS[3], stream);
    assert.equal(bytes, statSync(path).size);
    assert.match(pelpipe(["inspect", path]).stdout, /Main 10/);
  }, 10);
});

test("a command that fails is named with its cause, and leaves nothing behind", async () => {
  const cases = [
    [["no-such-encoder"], /clip\.y4m, a, QP 20: cannot run no-such-encoder: no such file/],
    [["sh", "-c", "echo bad option >&2; exit 7"], /sh ended with status 7: bad option/],
    [["true"], /true wrote 0 files/],
  ];
  for (const [start, message] of cases) {
    await withEncoders({ a: [...start, "{input}", "{output}", "{qp}"], b: own() }, (cwd) => {
      const { status, stderr } = pelpipe([...ARGS, "--threads", "1"], { cwd });
      assert.match(stderr, message);
      assert.deepEqual([status, readdirSync(join(cwd, ARGS[3], "store"))], [1, []]);
    });
  }
});

test("a file of commands is checked before anything runs", () => {
  const cases = {
    "{": /not JSON/,
    "[]": /an object/,
    '{"a": "x {input} {output} {qp}"}': /array of words/,
    '{"a": ["x", "{input}", "{output}"]}': /a lacks \{qp\}/,
    '{"a": ["x", "{input}", "{output}", "{crf}"]}': /a has \{crf\}/,
    '{"a,b": []}': /without a comma/,
  };
  for (const [text, message] of Object.entries(cases)) assert.throws(() => parseCommands(text), message);
  assert.equal(Object.keys(parseCommands(readFileSync(join(ROOT, "examples", "encoders.json"), "utf8"))).length, 5);
});
