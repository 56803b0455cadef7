/** Reads planar frames that have no header: raw YUV, and the body of a Y4M frame. */

import {
  CHROMA_SHIFTS,
  type ChromaFormat,
  DEFAULT_PRESENTATION,
  planeCount,
  planeSize,
} from "../../codecs/common/format.ts";
import { describeShape, type Frame, type FrameShape } from "../../codecs/common/frame.ts";
import { checkPictureSize } from "../../codecs/common/limits.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { damaged, PelpipeError } from "../../runtime/errors.ts";

export type SampleFormat = Pick<FrameShape, "chroma" | "bitDepth">;

export function isValidDepth(bitDepth: number): boolean {
  return Number.isInteger(bitDepth) && bitDepth >= 8 && bitDepth <= 16;
}

/** Reads a planar format under FFmpeg's name (`yuv420p`, `yuv422p10le`, `gray12`) or a short one (`i420`, `444p10`). */
export function parsePixelFormat(name: string): SampleFormat | undefined {
  const match = /^(?:(?:yuvj?|i)?(4\d\d)p?|gray|mono)(\d+)?(?:le)?$/.exec(name.toLowerCase());
  if (!match) return undefined;
  const [, chroma = "400", depth = "8"] = match;
  if (!(chroma in CHROMA_SHIFTS) || !isValidDepth(Number(depth))) return undefined;
  return { chroma: chroma as ChromaFormat, bitDepth: Number(depth) };
}

/** Room for one frame, as the bytes of a file and as planes that are views of them. */
export function allocatePlanes(shape: FrameShape): { bytes: Uint8Array; planes: Frame["planes"] } {
  const { width, height, chroma, bitDepth } = shape;
  checkPictureSize(width, height);
  const counts = Array.from({ length: planeCount(chroma) }, (_, plane) => {
    const [columns, rows] = planeSize(chroma, plane, width, height);
    return columns * rows;
  });
  const samples = new (bitDepth > 8 ? Uint16Array : Uint8Array)(counts.reduce((sum, count) => sum + count));
  let end = 0;
  return { bytes: new Uint8Array(samples.buffer), planes: counts.map((count) => samples.subarray(end, end += count)) };
}

/** Yields the frames of a raw YUV file. A frame's samples are valid until the next frame is asked for. */
export async function* readRawYuv(reader: ByteReader, shape: FrameShape): AsyncGenerator<Frame> {
  const { width, height, chroma, bitDepth } = shape;
  if (![width, height].every((side) => Number.isInteger(side) && side > 0) || !isValidDepth(bitDepth)) {
    throw new PelpipeError("usage", `${describeShape(shape)} is not a format of raw YUV`);
  }
  const { bytes, planes } = allocatePlanes(shape);
  const wrongSize = (size: number): PelpipeError =>
    damaged(`${size} bytes are no whole number of ${describeShape(shape)} frames, which take ${bytes.length} each`);
  const size = reader.source.seekable?.size ?? 0;
  if (size % bytes.length !== 0) throw wrongSize(size);
  for (let filled; (filled = await reader.fill(bytes)) > 0;) {
    if (filled < bytes.length) throw wrongSize(reader.position);
    yield { width, height, chroma, bitDepth, planes, presentation: DEFAULT_PRESENTATION };
  }
}
