import { PelpipeError } from "../../runtime/errors.ts";

export const MAX_PICTURE_SIDE = 16_888;
/** Luma samples of 8192x4352, the largest picture of level 6.2 in all three standards. */
export const MAX_PICTURE_AREA = 35_651_584;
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
