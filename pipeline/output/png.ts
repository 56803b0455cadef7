import { encode } from "fast-png";
import type { Frame } from "../frame.ts";
import { toRgb } from "./rgb.ts";

/** Video is noisy: higher levels take several times as long for a few percent. */
const COMPRESSION_LEVEL = 1;

/** An RGB PNG file of 8 bits a channel, or of 16 for deeper frames. */
export function encodePng(frame: Frame): Uint8Array {
  const depth = frame.bitDepth > 8 ? 16 : 8;
  const image = { width: frame.width, height: frame.height, data: toRgb(frame, depth), channels: 3, depth } as const;
  return encode(image, { zlib: { level: COMPRESSION_LEVEL } });
}
