import { loadBlockReader } from "../../../analysis/inspect/block_rows.ts";
import { cutsFor, drawOverlays } from "../../../analysis/inspect/overlays.ts";
import { framesWithSnapshots } from "../../../analysis/inspect/snapshots.ts";
import { encodeRgbPng } from "../../../pipeline/pictures/png.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { isNumbered, openImageSeries } from "../../io/image_series.ts";
import { checkFrameExists, type Inspection } from "./inspection.ts";

/** 8K enlarged twice each way. */
const MAX_OVERLAY_PIXELS = 2 ** 27;

export async function writeOverlays(inspection: Inspection): Promise<void> {
  const { file, input, options, first, damage, onNotice, advance } = inspection;
  const { overlay: names = [], output = "-", scale = 1, filter, threads } = options;
  // One file holds one frame: the first, unless another is asked for.
  const end = inspection.end === Infinity && !isNumbered(output) ? 1 : inspection.end;
  const images = openImageSeries(output, file.path);
  const reader = await file.guard(loadBlockReader(input.codec));
  const plan = { filter, threads, frames: end };
  let number = 0;
  for await (const [frame, snapshots] of file.guardEach(framesWithSnapshots(input, cutsFor(names), plan, onNotice))) {
    if (number >= first) {
      if (frame.width * frame.height * scale ** 2 > MAX_OVERLAY_PIXELS) {
        throw new PelpipeError("limit", `${frame.width}x${frame.height} at --scale ${scale} is too large an image`);
      }
      if (frame.damage !== undefined) damage.addConcealed(number, frame.damage);
      const { width, height, rgb } = drawOverlays(frame, names, scale, {
        reader,
        snapshots,
        inputStages: input.stages,
      });
      images.write(number, encodeRgbPng(width, height, rgb));
    }
    advance(++number);
  }
  checkFrameExists(inspection, number);
}
