import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { concatBytes, viewOf } from "../../runtime/bytes.ts";
import type { Vector } from "../manifest.ts";

const IVF_HEADER_BYTES = 32;
const IVF_FRAME_HEADER_BYTES = 12;

/** Each frame of an IVF file, and where its header starts. */
export function* ivfFrames(file: Uint8Array): Generator<{ at: number; data: Uint8Array }> {
  for (let at = IVF_HEADER_BYTES; at < file.length;) {
    const start = at + IVF_FRAME_HEADER_BYTES, end = start + viewOf(file).getUint32(at, true);
    yield { at, data: file.subarray(start, end) };
    at = end;
  }
}

export function isHevc({ path }: Vector): boolean {
  return /\.(hevc|265)$/.test(path);
}

export function isAv1({ path }: Vector): boolean {
  return path.endsWith(".ivf") && readFileSync(path).toString("latin1", 8, 12) === "AV01";
}

/** Joins copies of an IVF file's frames, and numbers them anew so that time keeps going forward. */
function repeatIvf(file: Uint8Array, times: number): Uint8Array {
  const frames = file.subarray(IVF_HEADER_BYTES);
  const joined = concatBytes([file.subarray(0, IVF_HEADER_BYTES), ...Array(times).fill(frames)]);
  let count = 0n;
  for (const { at } of ivfFrames(joined)) viewOf(joined).setBigUint64(at + 4, count++, true);
  return joined;
}

/** Writes a bare or IVF stream several times end to end into `folder`. */
export function repeatStream(vector: Vector, times: number, folder: string): Vector {
  const file = readFileSync(vector.path);
  const path = join(folder, `${times}x-${vector.file}`);
  writeFileSync(path, vector.file.endsWith(".ivf") ? repeatIvf(file, times) : concatBytes(Array(times).fill(file)));
  return { ...vector, path, frames: times * vector.frames };
}
