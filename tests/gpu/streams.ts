/** Streams and runs that the GPU tests share. */

import * as t from "../../codecs/hevc/layout/transforms.ts";
import { log2SizeOf, planeOf, RESIDUAL_BITS } from "../../gpu/hevc/control.ts";
import { GPU_CODECS } from "../../gpu/mod.ts";
import { copyRecord } from "../../pipeline/engine/records.ts";
import { openInput } from "../../pipeline/open.ts";
import { runToRecords } from "../../pipeline/run.ts";
import { RecordEncoder } from "../../pipeline/wire/encoder.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { fileSource, memorySource } from "../../runtime/byte_source.ts";
import { concatBytes, wordsOf } from "../../runtime/bytes.ts";
import { fixtureFolders, fixtures } from "../helpers/files.ts";

export const LATER_STAGES = ["dit", "predict", "deblock", "sao"];

/** The codecs that have both GPU stages and fixtures. */
export const CODECS = Object.keys(GPU_CODECS).filter((name) => fixtureFolders().includes(name));

export async function openFile(path) {
  const source = fileSource(path);
  const input = await openInput(new ByteReader(source));
  return { ...input, close: () => (input.close(), source.close()) };
}

/** An input made of records, the first of which is the stream record. */
export function inputOf([{ codec, stages }, ...records]) {
  return {
    codec,
    stages,
    async *records() {
      yield* records;
    },
  };
}

/** The same, written and read back. */
export function throughTheWire(records) {
  const encoder = new RecordEncoder();
  const pieces = [...records.map((record) => concatBytes(encoder.encode(record))), ...encoder.end()];
  return openInput(new ByteReader(memorySource(concatBytes(pieces))));
}

/** Runs stages on an input, on the CPU unless `plan` says otherwise, and keeps the records. */
export async function recordsAfter(input, stages, plan = {}) {
  const backends = Object.fromEntries(stages.map((stage) => [stage, "cpu"]));
  const records = [];
  try {
    for await (const record of runToRecords(input, { stages, backends, threads: 1, ...plan })) {
      records.push(copyRecord(record));
    }
  } finally {
    input.close?.();
  }
  return records;
}

export function picturesOf(records) {
  return records.filter((record) => record.type === "picture");
}

async function firstFixture(codec, suits) {
  for (const vector of fixtures(codec)) {
    if (vector.optional || vector.frames < 3) continue;
    const headers = picturesOf(await recordsAfter(await openFile(vector.path), ["parse"])).map(({ header }) => header);
    if (suits(headers)) return vector;
  }
}

/** The first fixture of a codec in which predicted pictures are predicted from in turn. */
export function interFixture(codec) {
  return firstFixture(codec, (headers) => headers.filter((h) => h.isReference && h.references.length > 0).length > 1);
}

/** Parsed 4:4:4 HEVC in which chroma takes a share of luma's residual, which x265 never asks for. */
export async function crossComponentRecords() {
  const { path } = fixtures("hevc").find(({ file }) => file.includes("444"));
  const records = await recordsAfter(await openFile(path), ["parse"], { frames: 2 });
  for (const words of picturesOf(records).map(({ sections }) => wordsOf(sections.transforms))) {
    const isCoded = (at, plane) => words[at] & RESIDUAL_BITS && planeOf(words[at]) === plane;
    for (let at = t.TRANSFORM_WORDS + t.TRANSFORM_FLAGS; at < words.length; at += t.TRANSFORM_WORDS) {
      const luma = at - t.TRANSFORM_WORDS;
      if (isCoded(at, 1) && isCoded(luma, 0) && log2SizeOf(words[at]) === log2SizeOf(words[luma])) {
        words[at] |= -4 << t.FIELD_CROSS_SCALE_SHIFT;
      }
    }
  }
  return records;
}

/** The first fixture of a codec that is coded as fields, if it has one. */
export function fieldFixture(codec) {
  return firstFixture(codec, (headers) => headers.some((header) => header.field));
}
