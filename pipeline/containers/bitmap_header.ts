import { textOf, viewOf } from "../../runtime/bytes.ts";

const HEADER_BYTES = 40;
const TAG_OFFSET = 16;

/** Reads the BITMAPINFOHEADER by which Video for Windows describes a track, in AVI and in Matroska. */
export function readBitmapHeader(
  bytes: Uint8Array,
): { tag: string; size?: [number, number]; description?: Uint8Array } {
  if (bytes.length < HEADER_BYTES) return { tag: "" };
  const view = viewOf(bytes);
  return {
    tag: textOf(bytes.subarray(TAG_OFFSET, TAG_OFFSET + 4)),
    size: [view.getInt32(4, true), Math.abs(view.getInt32(8, true))],
    description: bytes.subarray(HEADER_BYTES),
  };
}
