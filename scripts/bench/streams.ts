import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { concatBytes, viewOf } from "../../runtime/bytes.ts";
import type { Vector } from "../manifest.ts";

const IVF_HEADER_BYTES = 32;
const IVF_FRAME_HEADER_BYTES = 12;

/** Joins copies of an IVF file's frames, and numbers them anew so that time keeps going forward. */
function repeatIvf(file: Uint8Array, times: number): Uint8Array {
  const frames = file.subarray(IVF_HEADER_BYTES);
  const joined = concatBytes([file.subarray(0, IVF_HEADER_BYTES), ...Array(times).fill(frames)]);
  const view = viewOf(joined);
  for (let at = IVF_HEADER_BYTES, count = 0n; at < joined.length; count++) {
    view.setBigUint64(at + 4, count, true);
    at += IVF_FRAME_HEADER_BYTES + view.getUint32(at, true);
  }
  return joined;
}

/** Writes a bare or IVF stream several times end to end into `folder`. */
export function repeatStream(vector: Vector, times: number, folder: string): Vector {
  const file = readFileSync(vector.path);
  const path = join(folder, `${times}x-${vector.file}`);
  writeFileSync(path, vector.file.endsWith(".ivf") ? repeatIvf(file, times) : concatBytes(Array(times).fill(file)));
  return { ...vector, path, frames: times * vector.frames };
}
