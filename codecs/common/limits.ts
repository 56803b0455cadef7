import { PelpipeError } from "../../runtime/errors.ts";

export const MAX_PICTURE_SIDE = 16_888;
/** Luma samples of 8192x4352, the largest picture of level 6.2 in all three standards. */
export const MAX_PICTURE_AREA = 35_651_584;
const MAX_IMAGE_SIDE = 65_535;
/** Room for the 200 megapixels of the largest phone sensors. */
const MAX_IMAGE_AREA = 16_384 ** 2;
/** One NAL unit, VP9 frame or container packet. */
export const MAX_PACKET_BYTES = 256 * 2 ** 20;
export const MAX_RECORD_BYTES = 2 ** 30;

/** Refuses a picture size before anything is allocated for it. */
export function checkPictureSize(width: number, height: number): void {
  if (width <= MAX_PICTURE_SIDE && height <= MAX_PICTURE_SIDE && width * height <= MAX_PICTURE_AREA) return;
  throw new PelpipeError(
    "limit",
    `a ${width}x${height} picture is over the limit of ${MAX_PICTURE_SIDE} samples a side and 8192x4352 in all`,
  );
}

export function checkPacketSize(bytes: number, what: string): void {
  if (bytes <= MAX_PACKET_BYTES) return;
  throw new PelpipeError("limit", `${what} is over the limit of ${MAX_PACKET_BYTES / 2 ** 20} MiB`);
}

/** Refuses the size of a picture that is joined from tiles, or scaled, before anything is allocated for it. */
export function checkImageSize(width: number, height: number): void {
  if (width <= MAX_IMAGE_SIDE && height <= MAX_IMAGE_SIDE && width * height <= MAX_IMAGE_AREA) return;
  const limit = `${MAX_IMAGE_SIDE} samples a side and 16384x16384 in all`;
  throw new PelpipeError("limit", `a ${width}x${height} image is over the limit of ${limit}`);
}
