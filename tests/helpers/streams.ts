/** Small streams of each codec, and ways to run them through the library. */

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import {
  deblock,
  decode,
  type DecodeOptions,
  dit,
  type Frame,
  parse,
  type PipeRecord,
  predict,
  sao,
} from "../../mod.ts";
import { bytesOf, concatBytes } from "../../runtime/bytes.ts";
import { fixturePath, fixtures } from "./files.ts";

export const SAMPLE = fixturePath("sample.mp4");

/** For each codec, 12 frames that pan by (4, 2) at one QP, with a key frame every 4. `suite` is the codec's name. */
export const KNOWN = fixtures("known").map((vector) => ({ ...vector, bytes: readBytes(vector.path) }));
export const KNOWN_HEVC = KNOWN.find(({ suite }) => suite === "hevc")!;

export function readBytes(path: string): Uint8Array {
  return new Uint8Array(readFileSync(path));
}

export function streamOf<T>(items: Iterable<T>): ReadableStream<T> {
  const iterator = items[Symbol.iterator]();
  return new ReadableStream({
    pull(controller) {
      const { done, value } = iterator.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  }, { highWaterMark: 0 });
}

export function* inPieces(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export async function joinBytes(pieces: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  return concatBytes(await Array.fromAsync(pieces));
}

export function md5OfFrames(frames: Frame[]): string {
  const hash = createHash("md5");
  for (const plane of frames.flatMap(({ planes }) => planes)) hash.update(bytesOf(plane));
  return hash.digest("hex");
}

export function decodeAll(source: Parameters<typeof decode>[0], options: DecodeOptions = {}): Promise<Frame[]> {
  return Array.fromAsync(decode(source, { threads: 1, backend: "cpu", ...options }));
}

const LATER_STAGES = { dit, predict, deblock, sao };

/** The records of a file after `parse` and then the stages named. */
export function recordsAfter(bytes: Uint8Array, ...stages: (keyof typeof LATER_STAGES)[]): ReadableStream<PipeRecord> {
  return through(streamOf([bytes]).pipeThrough(parse({ threads: 1 })), ...stages);
}

export function through(records: ReadableStream<PipeRecord>, ...stages: (keyof typeof LATER_STAGES)[]) {
  const options = { threads: 1, backend: "cpu" } as const;
  return stages.reduce((stream, stage) => stream.pipeThrough(LATER_STAGES[stage](options)), records);
}
