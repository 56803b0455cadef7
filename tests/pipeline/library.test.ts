import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { sharpen } from "../../examples/sharpen.ts";
import * as library from "../../mod.ts";
import { RUNTIME } from "../../scripts/decode_modes.ts";
import { run, SCRIPT_RUNNER, shell } from "../helpers/cli.ts";
import { fixtures, ROOT, withTempFolder } from "../helpers/files.ts";
import {
  decodeAll,
  inPieces,
  KNOWN,
  KNOWN_HEVC,
  md5OfFrames,
  readBytes,
  recordsAfter,
  SAMPLE,
  streamOf,
  through,
} from "../helpers/streams.ts";

const { decode, dit, parse, toFrames } = library;
const framesOf = (records) => Array.fromAsync(records.pipeThrough(toFrames()));
const changing = (change) =>
  new TransformStream({
    transform(record, controller) {
      if (record.type === "picture") change(record);
      controller.enqueue(record);
    },
  });

test("the library exports what its guide lists, and no more", () => {
  assert.deepEqual(Object.keys(library).sort(), [
    ...[
      "PelpipeError",
      "bdRate",
      "cdef",
      "compareFrames",
      "deblock",
      "decode",
      "dit",
      "grain",
      "openVideo",
      "parse",
      "predict",
      "readRecords",
      "restore",
    ],
    ...["sao", "toFrames", "toRgb", "toY4m", "writeRecords"],
  ]);
});

test("decode takes a path, a URL, bytes, a blob or a stream, and its frames stay valid", async () => {
  const { path, bytes, md5 } = KNOWN_HEVC;
  for (const source of [path, pathToFileURL(path), bytes, bytes.buffer, new Blob([bytes]), streamOf([bytes])]) {
    assert.equal(md5OfFrames(await decodeAll(source)), md5);
  }
});

test("every container can arrive a few bytes at a time", async () => {
  for (const { file, path, md5 } of [...fixtures("containers"), ...KNOWN]) {
    assert.equal(md5OfFrames(await decodeAll(streamOf(inPieces(readBytes(path), 7)))), md5, file);
  }
});

test("borrowed frames have the same samples while they are current", async () => {
  const owned = await decodeAll(KNOWN_HEVC.bytes);
  for await (const frame of decode(KNOWN_HEVC.bytes, { borrow: true })) {
    assert.equal(md5OfFrames([frame]), md5OfFrames([owned.shift()]));
  }
  assert.equal(owned.length, 0);
});

test("`frames` and `track` select what is decoded", async () => {
  const { path } = fixtures("containers").find(({ file }) => file === "hevc-two-tracks.mkv");
  const frames = await decodeAll(path, { track: 1, frames: 3 });
  assert.deepEqual(frames.map(({ width }) => width), [64, 64, 64]);
  await assert.rejects(decodeAll(path, { track: 2 }), { kind: "usage", message: /no video track 2: it has 2/ });
});

test("wrong options and sources are usage errors", async () => {
  for (
    const options of [{ threads: 0 }, { frames: 1.5 }, { backend: "tpu" }, { backend: { parse: "gpu" } }, {
      filter: "av1",
    }]
  ) {
    await assert.rejects(decodeAll(KNOWN_HEVC.bytes, options), { kind: "usage" }, JSON.stringify(options));
  }
  await assert.rejects(decodeAll(42), { kind: "usage" });
  await assert.rejects(decodeAll(streamOf(["text"])), { kind: "usage" });
  await assert.rejects(decodeAll("no such file.mp4"), { kind: "io", message: /^no such file.mp4: cannot open/ });
});

test("aborting ends a decode that is waiting for input, and cancels the input", async () => {
  let isCancelled = false;
  const stalled = new ReadableStream({ cancel: () => void (isCancelled = true) });
  await assert.rejects(decodeAll(stalled, { signal: AbortSignal.timeout(20) }), { name: "TimeoutError" });
  assert.ok(isCancelled);
});

test("a program ends by itself and in silence, however it leaves its decoders", () =>
  withTempFolder((folder) => {
    const script = join(folder, "leave.ts");
    writeFileSync(
      script,
      `import { decode, dit, parse, predict } from ${JSON.stringify(join(ROOT, "mod.ts"))};
      import { readFileSync } from "node:fs";
      const sample = ${JSON.stringify(SAMPLE)}, threads = 2;
      let count = 0;
      for await (const _ of decode(sample, { threads })) if (++count === 9) break;
      const abort = new AbortController();
      const abandoned = decode(sample, { threads, signal: abort.signal });
      for (let i = 0; i < 9; i++) await abandoned.next();
      abort.abort();
      const records = new Blob([readFileSync(sample)]).stream().pipeThrough(parse({ threads }))
        .pipeThrough(dit({ threads })).pipeThrough(predict({ threads }));
      for await (const _ of records) if (++count === 30) break;`,
    );
    const { status, stdout, stderr } = run([...SCRIPT_RUNNER, script]);
    assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: "", stderr: "" });
  }));

test("stages are TransformStreams that give each codec's MD5", async () => {
  assert.ok(parse() instanceof TransformStream && dit() instanceof TransformStream);
  for (const { bytes, md5 } of KNOWN) {
    assert.equal(md5OfFrames(await framesOf(recordsAfter(bytes, "dit", "predict", "deblock", "sao"))), md5);
  }
});

test("stages read no further ahead than their reader needs", async () => {
  let copiesRead = 0;
  const endless = streamOf(function* () {
    for (;; copiesRead++) yield KNOWN_HEVC.bytes;
  }());
  const reader = through(endless.pipeThrough(parse({ threads: 1 })), "dit", "predict").getReader();
  for (let i = 0; i < 5; i++) await reader.read();
  await new Promise((resolve) => setTimeout(resolve, 100));
  assert.ok(copiesRead < 5, `${copiesRead} copies were read`);
  await reader.cancel();
});

test("leaving a filter out gives another picture each time", async () => {
  const md5s = new Set();
  for (const filters of [[], ["deblock"], ["sao"], ["deblock", "sao"]]) {
    md5s.add(md5OfFrames(await framesOf(recordsAfter(KNOWN_HEVC.bytes, "dit", "predict", ...filters))));
  }
  assert.equal(md5s.size, 4);
});

test("a residual that is changed between stages changes the picture", async () => {
  for (const { bytes, md5 } of KNOWN) {
    const silenced = recordsAfter(bytes, "dit").pipeThrough(changing(({ sections }) => sections.residual.fill(0)));
    const frames = await framesOf(through(silenced, "predict", "deblock", "sao"));
    assert.equal(frames.length, 12);
    assert.notEqual(md5OfFrames(frames), md5);
  }
});

test("a section of the user's own passes through every stage", async () => {
  const tagged = recordsAfter(KNOWN_HEVC.bytes).pipeThrough(
    changing(({ sections }) => sections.mine = Uint8Array.of(7)),
  );
  const records = await Array.fromAsync(through(tagged, "dit", "predict", "deblock", "sao"));
  assert.deepEqual(records.find(({ type }) => type === "picture").sections.mine, Uint8Array.of(7));
});

test("a stage out of order says what is missing", async () => {
  await assert.rejects(Array.fromAsync(recordsAfter(KNOWN_HEVC.bytes, "predict")), /pipe it through dit first/);
  await assert.rejects(Array.fromAsync(recordsAfter(KNOWN_HEVC.bytes, "dit", "dit")), /already been through dit/);
  await assert.rejects(framesOf(recordsAfter(KNOWN_HEVC.bytes)), /no pictures before the predict stage/);
});

test("the example filter gives the same new picture in this process and in a shell pipe", async () => {
  const { bytes, path, md5 } = KNOWN_HEVC;
  const filtered = recordsAfter(bytes, "dit", "predict", "deblock", "sao").pipeThrough(sharpen());
  const sharpened = md5OfFrames(await framesOf(filtered));
  assert.notEqual(sharpened, md5);
  const script = 'pelpipe decode "$1" --format records | "${@:2}" | pelpipe decode --md5';
  const { stdout, stderr } = shell(script, [path, ...RUNTIME, join(ROOT, "examples", "sharpen.ts")]);
  assert.equal(stdout.trim(), sharpened, stderr);
});
