/** Super-resolution, then loop restoration. */

import { BORDER_ROWS, FRAME_CDEF_DAMPING, STRIPE_OFFSET } from "../../codecs/av1/layout/control.ts";
import { bordersBytes, checkUpscaledWidth, isRestored } from "../../codecs/av1/records.ts";
import { frameLayout, type PictureFormat } from "../../codecs/common/format.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { av1Shader, frameWords, gridOver, GROUP_SIDE } from "./shader.ts";

/** What a workgroup restores. It lies within one stripe and one unit of any plane. */
const TILE = { TILE_WIDTH: 32, TILE_HEIGHT: 16 };
/** Where the rows around a stripe are: still in the source, saved by CDEF, or saved and then upscaled. */
const BORDERS = { BORDERS_IN_SOURCE: 0, BORDERS_SAVED: 1, BORDERS_UPSCALED: 2 };

export const UPSCALE: Shader = av1Shader({
  phase: "upscale",
  files: ["av1/borders.wgsl", "av1/upscale.wgsl"],
  sections: [],
});

export const RESTORE: Shader = av1Shader({
  phase: "restore",
  files: ["av1/borders.wgsl", "av1/restore.wgsl", "av1/wiener.wgsl", "av1/self_guided.wgsl"],
  constants: [TILE, BORDERS],
  sections: ["frame", "restoration"],
});

function upscale(picture: GpuPicture, resized: PictureFormat, hasBorders: boolean): void {
  const { format } = picture, [luma, cb = luma, cr = luma] = frameLayout(format).planes;
  const source = [luma.stride, cb.stride, cb.offset, cr.offset].map((bytes) => bytes / 4);
  const borderRows = hasBorders ? BORDER_ROWS * (format.height >> 6) : 0;
  if (hasBorders) picture.useScratch(bordersBytes(resized));
  picture.moveFrameToSource(resized);
  const grid = gridOver(resized, 4 * GROUP_SIDE, GROUP_SIDE, borderRows);
  picture.dispatch(UPSCALE, grid, [...source, format.width, format.crop.width, borderRows]);
}

export function restore(picture: GpuPicture): void {
  const frame = frameWords(picture), { resized } = picture.header;
  checkUpscaledWidth(picture.header, frame);
  const hasBorders = isRestored(frame) && frame[FRAME_CDEF_DAMPING] !== 0 && picture.readSection("borders");
  if (resized) upscale(picture, resized, hasBorders);
  if (!isRestored(frame)) return;
  const saved = resized ? BORDERS.BORDERS_UPSCALED : BORDERS.BORDERS_SAVED;
  picture.moveFrameToSource();
  const grid = gridOver(picture.format, TILE.TILE_WIDTH, TILE.TILE_HEIGHT, STRIPE_OFFSET);
  picture.dispatch(RESTORE, grid, [hasBorders ? saved : BORDERS.BORDERS_IN_SOURCE]);
}
