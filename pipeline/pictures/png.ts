import { encode } from "fast-png";
import type { Frame } from "../../codecs/common/frame.ts";
import { toRgb } from "./rgb.ts";

/** Video is noisy: higher levels take several times as long for a few percent. */
const COMPRESSION_LEVEL = 1;

export function encodeRgbPng(width: number, height: number, rgb: Uint8Array | Uint16Array): Uint8Array {
  const depth = rgb instanceof Uint16Array ? 16 : 8;
  return encode({ width, height, data: rgb, channels: 3, depth }, { zlib: { level: COMPRESSION_LEVEL } });
}

/** An RGB PNG file of 8 bits a channel, or of 16 for deeper frames. */
export function encodePng(frame: Frame): Uint8Array {
  return encodeRgbPng(frame.width, frame.height, toRgb(frame, frame.bitDepth > 8 ? 16 : 8));
}
