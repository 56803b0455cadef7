import createLibrary from "@cornerstonejs/codec-libjpeg-turbo-8bit/wasmjs";
import type { RgbImage } from "../../../pipeline/pictures/rgb.ts";
import { concatBytes } from "../../../runtime/bytes.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { readJpegModule } from "./jpeg_module.ts";

/** The start of the image, and the JFIF segment. */
const HEAD_BYTES = 20;
const PROFILE_NAME = new TextEncoder().encode("ICC_PROFILE\0");
const MAX_PART_BYTES = 65_519;
const MAX_PARTS = 255;
const MAX_SIDE = 65_500;

const library = await createLibrary({ wasmBinary: readJpegModule(), print(): void {}, printErr(): void {} });

/** A profile in APP2 segments (ICC.1, B.4). */
function profileSegments(profile: Uint8Array): Uint8Array[] {
  const count = Math.ceil(profile.length / MAX_PART_BYTES);
  return Array.from({ length: count > MAX_PARTS ? 0 : count }, (_, i) => {
    const part = profile.subarray(i * MAX_PART_BYTES, (i + 1) * MAX_PART_BYTES);
    const length = 4 + PROFILE_NAME.length + part.length;
    return concatBytes([Uint8Array.of(0xff, 0xe2, length >> 8, length, ...PROFILE_NAME, i + 1, count), part]);
  });
}

/** @param image RGB of 8 bits. */
export function encodeJpeg({ width, height, data }: RgbImage, quality: number, iccProfile?: Uint8Array): Uint8Array {
  if (Math.max(width, height) > MAX_SIDE) {
    throw new PelpipeError("limit", `JPEG holds ${MAX_SIDE} pixels a side at most`);
  }
  const encoder = new library.JPEGEncoder();
  try {
    encoder.getDecodedBuffer({ width, height, bitsPerSample: 8, componentCount: 3, isSigned: false }).set(data);
    encoder.setProgressive(0);
    encoder.setQuality(quality);
    encoder.encode();
    const file: Uint8Array = encoder.getEncodedBuffer();
    const profile = iccProfile ? profileSegments(iccProfile) : [];
    return concatBytes([file.subarray(0, HEAD_BYTES), ...profile, file.subarray(HEAD_BYTES)]);
  } finally {
    encoder.delete();
  }
}
