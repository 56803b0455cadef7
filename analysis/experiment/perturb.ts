/** Changes to a clip that leave its content alone, but send an encoder down another path. */

import { CHROMA_SHIFTS, planeSize } from "../../codecs/common/format.ts";
import { copyFrame, type Frame } from "../../codecs/common/frame.ts";

export interface Perturbation {
  /** Frames left out at the start. */
  skipped: number;
  /** In luma samples, right and down. Even, so that chroma moves by whole samples. */
  shift: [x: number, y: number];
}

/** A prime, so that the nudged samples fall in other places of the blocks from row to row. */
const NUDGE_SPACING = 1021;

/** The 64 replicates take every even shift under 16, and start at each of the first four frames in turn. */
export function perturbationOf(replicate: number, frames: number): Perturbation {
  const shift: Perturbation["shift"] = [2 * (5 * replicate % 8), 2 * ((3 * replicate + (replicate >> 3)) % 8)];
  // At most a quarter of a clip is left out.
  return { skipped: replicate % Math.min(4, (frames >> 2) + 1), shift };
}

/** What moves in at the left and the top is a mirror image. */
function shifted(frame: Frame, [right, down]: Perturbation["shift"]): Frame {
  const mirrored = (at: number, size: number): number => Math.min(at < 0 ? -1 - at : at, size - 1);
  const planes = frame.planes.map((samples, plane) => {
    const [width, height] = planeSize(frame.chroma, plane, frame.width, frame.height);
    const [shiftX, shiftY] = plane > 0 ? CHROMA_SHIFTS[frame.chroma] : [0, 0];
    const [dx, dy, moved] = [right >> shiftX, down >> shiftY, samples.slice()];
    for (let y = 0; y < height; y++) {
      const from = mirrored(y - dy, height) * width;
      for (let x = 0; x < width; x++) moved[y * width + x] = samples[from + mirrored(x - dx, width)];
    }
    return moved;
  });
  return { ...frame, planes };
}

export async function* perturbed(
  frames: AsyncIterable<Frame>,
  { skipped, shift }: Perturbation,
): AsyncGenerator<Frame> {
  for await (const frame of frames) if (skipped-- <= 0) yield shift.some(Boolean) ? shifted(frame, shift) : frame;
}

/** Flips the lowest bit of one luma sample in a thousand, which is an error of 78 dB. */
export function nudged(frame: Frame): Frame {
  const copy = copyFrame(frame), [luma] = copy.planes;
  for (let at = 0; at < luma.length; at += NUDGE_SPACING) luma[at] ^= 1;
  return copy;
}
