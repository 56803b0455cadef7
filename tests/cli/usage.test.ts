import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { outputFormat } from "../../cli/commands/decode/output_format.ts";
import { DamageLog } from "../../cli/io/damage_log.ts";
import { parseBackends } from "../../cli/options/values.ts";
import { createProgram } from "../../cli/program.ts";
import manifest from "../../package.json" with { type: "json" };
import { pelpipe, shell } from "../helpers/cli.ts";
import { fixturePath, withTempFolder } from "../helpers/files.ts";
import { KNOWN, KNOWN_HEVC, SAMPLE } from "../helpers/streams.ts";

test("--version prints the package's version", () => {
  assert.equal(pelpipe(["--version"]).stdout, `${manifest.version}\n`);
});

test("every command's help has an example of it", () => {
  for (const command of createProgram().commands) {
    let help = "";
    command.configureOutput({ writeOut: (text) => help += text }).outputHelp();
    assert.match(help, new RegExp(`Examples:[^]*pelpipe ${command.name()}`));
  }
});

test("each kind of failure has its exit status and one line", () => {
  const failures = [
    [["decode", "missing\n.mp4"], 1, /missing \.mp4: cannot open it/],
    [["decode", fixturePath("make.ts")], 1, /make\.ts: this is not video/],
    [["dit", SAMPLE, "--format", "null"], 1, /pipe it through parse first/],
    [["decode", KNOWN_HEVC.path, "--verify", "--format", "null"], 1, /no picture hashes/],
    [["decode", SAMPLE, "--threads", "0"], 2, /whole number/],
    [["parse", SAMPLE, "--format", "y4m"], 2, /no pictures before predict/],
    [["decode", fixturePath("refused", "vp8.ivf")], 3, /vp8\.ivf: the codec VP8 is not supported/],
  ];
  for (const [args, status, message] of failures) {
    const result = pelpipe(args);
    assert.deepEqual([result.status, result.stdout], [status, ""], args.join(" "));
    assert.match(result.stderr, /^pelpipe \w+: .+\n$/);
    assert.match(result.stderr, message);
  }
});

test("--verify passes the sample, and fails a stream whose hash is wrong", () => {
  assert.equal(pelpipe(["decode", SAMPLE, "--verify", "--format", "null"]).status, 0);
  const { status, stderr } = shell(
    `pelpipe parse "$1" --frames 1 | pelpipe dit | pelpipe predict --verify --format null`,
    [SAMPLE],
  );
  assert.equal(status, 1);
  assert.match(stderr, /hash mismatch/);
});

test("--md5 is the MD5 of the raw YUV", () => {
  const { path, md5 } = KNOWN[0];
  const { stdout } = shell('pelpipe decode "$1" --md5; pelpipe decode "$1" --format yuv | md5sum', [path]);
  assert.equal(stdout, `${md5}\n${md5}  -\n`);
});

test("PNG files are numbered by a pattern, and one name holds one frame", () =>
  withTempFolder((folder) => {
    assert.equal(pelpipe(["decode", KNOWN_HEVC.path, "--frames", "2", "-o", join(folder, "f%02d.png")]).status, 0);
    const single = pelpipe(["decode", KNOWN_HEVC.path, "-o", join(folder, "one.png")]);
    assert.equal(single.status, 2);
    assert.match(single.stderr, /--frames 1/);
    assert.deepEqual(readdirSync(folder).sort(), ["f00.png", "f01.png", "one.png"]);
  }));

test("the format follows the extension unless it is given", () => {
  const formats = ["a.YUV", "a.y4m", "a.png", "a.pel", "-", "/dev/null"].map((output) =>
    outputFormat({ output }, "y4m")
  );
  assert.deepEqual(formats, ["yuv", "y4m", "png", "records", "y4m", "y4m"]);
  assert.equal(outputFormat({ output: "a.png", format: "yuv" }, "y4m"), "yuv");
  assert.throws(() => outputFormat({ output: "a.mp4" }, "y4m"), { kind: "usage" });
});

test("backends are given for all stages or by stage", () => {
  assert.deepEqual(parseBackends("gpu,sao=cpu"), {
    dit: "gpu",
    predict: "gpu",
    deblock: "gpu",
    sao: "cpu",
    cdef: "gpu",
    restore: "gpu",
    grain: "gpu",
  });
  for (const wrong of ["", "tpu", "parse=gpu", "dit=", "blur=cpu"]) assert.throws(() => parseBackends(wrong));
});

test("damage is summed up in one line of bounded length", () => {
  const log = new DamageLog();
  assert.equal(log.toError(), undefined);
  for (const frame of [3, 4, 5, 9]) log.addConcealed(frame, "a slice is missing");
  assert.equal(log.toError().message, "4 frames (3-5, 9) are damaged and concealed: a slice is missing");
  for (let frame = 20; frame < 9000; frame += 2) log.addConcealed(frame, `cause ${frame}`);
  assert.ok(log.toError().message.length < 200);
});

test("bash completes commands, options and their values", () => {
  const { stdout } = shell(`eval "$(pelpipe completions bash)"
    try() { COMP_WORDS=(pelpipe "$@"); COMP_CWORD=$#; _pelpipe; echo "\${COMPREPLY[*]}"; }
    try pre; try decode --fra; try deblock --filter av; try decode some`);
  assert.equal(stdout, "predict\n--framemd5 --frames\nav1-proposal av1\n\n");
});
