// @ts-types="./jpeg_encoder.d.ts"
import encode from "jpeg-js/lib/encoder.js";
import type { RgbImage } from "../../../pipeline/pictures/rgb.ts";
import { concatBytes } from "../../../runtime/bytes.ts";

/** The start of the image, and the JFIF segment. */
const HEAD_BYTES = 20;
const PROFILE_NAME = new TextEncoder().encode("ICC_PROFILE\0");
const MAX_PART_BYTES = 65_519;
const MAX_PARTS = 255;

/** A profile in APP2 segments (ICC.1, B.4). */
function profileSegments(profile: Uint8Array): Uint8Array[] {
  const count = Math.ceil(profile.length / MAX_PART_BYTES);
  return Array.from({ length: count > MAX_PARTS ? 0 : count }, (_, i) => {
    const part = profile.subarray(i * MAX_PART_BYTES, (i + 1) * MAX_PART_BYTES);
    const length = 4 + PROFILE_NAME.length + part.length;
    return concatBytes([Uint8Array.of(0xff, 0xe2, length >> 8, length, ...PROFILE_NAME, i + 1, count), part]);
  });
}

/** @param image RGBA of 8 bits, whose alpha is ignored. */
export function encodeJpeg(image: RgbImage, quality: number, iccProfile?: Uint8Array): Uint8Array {
  const { data } = encode(image, quality);
  if (!iccProfile) return data;
  return concatBytes([data.subarray(0, HEAD_BYTES), ...profileSegments(iccProfile), data.subarray(HEAD_BYTES)]);
}
