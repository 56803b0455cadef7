/** The tables of `inspect`, against what is known of the streams by construction or from FFmpeg. */

import { parse as parseCsv } from "csv-parse/sync";
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { pictureHeight } from "../../codecs/common/picture_words.ts";
import { CODECS } from "../../codecs/mod.ts";
import { parse, writeRecords } from "../../mod.ts";
import { blockTables } from "../../scripts/inspect_views.ts";
import { pelpipe, run, toolTest } from "../helpers/cli.ts";
import { fixturePath, fixtures } from "../helpers/files.ts";
import {
  joinBytes,
  KNOWN,
  KNOWN_HEVC,
  readBytes,
  recordsAfter,
  SAMPLE,
  streamOf,
  through,
} from "../helpers/streams.ts";

function inspect(args, input) {
  const { status, stdout, stderr } = pelpipe(["inspect", ...args], { input });
  assert.equal(status, 0, stderr);
  return stdout;
}

const jsonLines = (text) => text.trim().split("\n").map((line) => JSON.parse(line));
const area = (blocks) => blocks.reduce((sum, { width, height }) => sum + width * height, 0);
const onWire = (records) => joinBytes(records.pipeThrough(writeRecords()));

for (const { suite, path, bytes } of KNOWN) {
  test(`${suite}: blocks tile each frame, at the encoder's QP, and move as the clip pans`, () => {
    const blocks = jsonLines(inspect([path, "--per-block", "--json"]));
    assert.deepEqual([...new Set(blocks.map(({ qp }) => qp))], [24]);
    for (let frame = 0; frame < 12; frame++) {
      const own = blocks.filter((block) => block.frame === frame);
      assert.equal(area(own), 192 * 128);
      const panning = own.filter(({ mv0_x, mv0_y, mv0_ref_frame, mv_unit }) => {
        const distance = frame - mv0_ref_frame;
        return mv0_x !== null && Math.hypot(mv0_x * mv_unit - 4 * distance, mv0_y * mv_unit - 2 * distance) < 0.6;
      });
      if (frame % 4 === 0) assert.ok(own.every(({ mode }) => mode === "intra"));
      else assert.ok(area(panning) > 0.6 * area(own), `frame ${frame}: ${area(panning)} samples pan`);
    }
    assert.ok(blocks.some(({ transform_size }) => transform_size > 4));
    assert.ok(blocks.every(({ mode, transform_size }) => mode !== "skip" || transform_size === null));
  });

  test(`${suite}: with keepSections, the end of a pipe has the same blocks as the bitstream`, async () => {
    const parsed = streamOf([bytes]).pipeThrough(parse({ keepSections: true, frames: 2 }));
    const finished = await onWire(through(parsed, "dit", "predict", "deblock", "sao"));
    assert.equal(inspect(["--per-block"], finished), inspect([path, "--per-block", "--frames", "2"]));
  });
}

test("in every fixture, each sample is in exactly one block, and each vector names a reference", async () => {
  for (const { file, path } of CODECS.flatMap(({ name }) => fixtures(name))) {
    for await (const [{ header }, blocks] of blockTables(readBytes(path), 4)) {
      const stride = header.format.width;
      const covered = new Uint8Array(stride * pictureHeight(header));
      for (const { x, y, width, height } of blocks) {
        for (let row = y; row < y + height; row++) covered.fill(1, row * stride + x, row * stride + x + width);
      }
      assert.deepEqual([area(blocks), covered.indexOf(0)], [covered.length, -1], file);
      assert.ok(blocks.every((block) => (block.mv0_x === null) === (block.mv0_ref_picture === null)), file);
    }
  }
});

test("H.264 vectors are those that FFmpeg exports", () => {
  const blocks = jsonLines(inspect([fixturePath("h264", "high-random-access.h264"), "--per-block", "--json"]));
  const theirs = parseCsv(readFileSync(fixturePath("motion", "high-random-access.csv")), { columns: true, cast: true });
  const covers = (area, { frame, x, y }) =>
    area.frame === frame && x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
  assert.ok(theirs.some(({ list, mv_x }) => list === 1 && mv_x !== 0));
  for (const vector of theirs) {
    const block = blocks.find((block) => covers(block, vector));
    // FFmpeg gives zeros for a list that only another part of the macroblock uses.
    const ours = ["x", "y"].map((axis) => block[`mv${vector.list}_${axis}`] ?? 0);
    assert.deepEqual(ours, [vector.mv_x, vector.mv_y], JSON.stringify(vector));
  }
  assert.ok(blocks.every((block) => (block.mode === "intra") !== theirs.some((vector) => covers(vector, block))));
});

test("blocks that a stage has dropped are an error that names the way out", async () => {
  const input = await onWire(recordsAfter(KNOWN_HEVC.bytes, "dit", "predict", "deblock", "sao"));
  const { status, stderr } = pelpipe(["inspect", "--per-block"], { input });
  assert.equal(status, 2);
  assert.match(stderr, /--keep-sections/);
  const { frames, stages } = JSON.parse(inspect(["--json"], input));
  assert.deepEqual([frames, stages.at(-1)], [12, "sao"]);
});

test("the summary has the contract's fields, and the text says the same", () => {
  const { codec, width, height, frames, frame_rate, colour } = JSON.parse(inspect([SAMPLE, "--json"]));
  assert.deepEqual([codec, width, height, frames, frame_rate, colour.matrix], ["hevc", 640, 360, 25, 25, "bt709"]);
  assert.match(inspect([SAMPLE]), /HEVC, profile Main\n.*640x360, 4:2:0, 8-bit\n/);
});

test("a B picture names references on both sides of it, in CSV as in JSON", () => {
  const rows = JSON.parse(inspect([SAMPLE, "--per-frame", "--json"])).per_frame;
  const { frame, ref_frames } = rows.find(({ type }) => type === "B");
  assert.ok(Math.min(...ref_frames) < frame && frame < Math.max(...ref_frames));
  const cells = parseCsv(inspect([SAMPLE, "--per-frame", "--csv", "--frame", "3-5"]), { columns: true });
  const wanted = rows.filter(({ frame }) => frame >= 3 && frame <= 5);
  assert.deepEqual(cells.map((cell) => cell.ref_frames), wanted.map((row) => row.ref_frames.join(" ")));
});

toolTest("ffprobe", "frame numbers, types and order agree with FFmpeg's", () => {
  const probe = run(["ffprobe", "-v", "error", "-of", "json", "-show_entries", "frame=pict_type", SAMPLE]);
  const rows = JSON.parse(inspect([SAMPLE, "--per-frame", "--json"])).per_frame.sort((a, b) => a.frame - b.frame);
  assert.deepEqual(rows.map(({ type }) => type), JSON.parse(probe.stdout).frames.map((frame) => frame.pict_type));
});
