/** Motion compensation of the whole picture at once, then its residual, then intra blocks as a wavefront. */

import * as l from "../../codecs/vp9/layout/control.ts";
import { hasCoefficients, isIntra, planeOf, superblockGrid, type Vp9Kernels } from "../../codecs/vp9/records.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture, Shader } from "../common/codec.ts";
import { BATCH_FILES, BATCH_LANES, dispatchBatches } from "./batches.ts";

export const MOTION: Shader = {
  phase: "motion",
  files: ["common/patch.wgsl", "vp9/interpolate.wgsl", "vp9/motion.wgsl"],
  constants: [l],
  sections: ["superblocks", "blocks"],
};

export const ADD_RESIDUAL: Shader = {
  phase: "motion",
  files: [...BATCH_FILES, "vp9/add_residual.wgsl"],
  constants: [l, { BATCH_LANES }],
  sections: ["transforms"],
};

export const INTRA: Shader = {
  phase: "intra",
  files: ["common/residual.wgsl", "vp9/transforms.wgsl", "vp9/intra.wgsl"],
  constants: [l],
  sections: ["transforms"],
};

export function predict(picture: GpuPicture): void {
  if (picture.header.references.length > 0) {
    const { columns, rows } = superblockGrid(picture.header.format);
    const taps = picture.derive(
      l.FILTER_TAP_BYTES / 4,
      (kernels, _, out) => (kernels as Vp9Kernels).writeFilterTaps(out),
    );
    picture.dispatch(MOTION, [columns, rows], [picture.addWork(taps), columns]);
    dispatchBatches(picture, ADD_RESIDUAL, (kind) => hasCoefficients(kind) && !isIntra(kind));
  }
  predictIntra(picture);
}

/**
 * A workgroup predicts the intra blocks of one plane of a superblock, in order. It runs one step after the superblocks
 * to its left and above, but only where those have intra blocks too, so an inter picture takes few steps.
 */
function predictIntra(picture: GpuPicture): void {
  const { columns, rows } = superblockGrid(picture.header.format);
  const superblocks = wordsOf(picture.section("superblocks")), transforms = wordsOf(picture.section("transforms"));
  const firstTransform = (superblock: number): number =>
    superblocks[superblock * l.SUPERBLOCK_WORDS + l.SUPERBLOCK_FIRST_TRANSFORM];
  const records = new Int32Array(transforms.length / l.TRANSFORM_WORDS);
  let recordCount = 0;
  /** For each step, where each of its workgroups starts and ends in `records`. */
  const steps: number[][] = [];
  /** How many steps must run before each superblock is finished, with a border of zeros above and to the left. */
  const finished = new Int32Array((columns + 1) * (rows + 1));
  for (let superblock = 0; superblock < columns * rows; superblock++) {
    const diagonal = superblock + Math.floor(superblock / columns), above = diagonal + 1, left = above + columns;
    const step = Math.max(finished[diagonal], finished[above], finished[left]);
    for (let plane = 0; plane < 3; plane++) {
      const start = recordCount;
      for (let index = firstTransform(superblock), end = firstTransform(superblock + 1); index < end; index++) {
        const kind = transforms[index * l.TRANSFORM_WORDS + l.TRANSFORM_KIND];
        if (isIntra(kind) && planeOf(kind) === plane) records[recordCount++] = index;
      }
      if (recordCount === start) continue;
      (steps[step] ??= []).push(start, recordCount);
      finished[left + 1] = step + 1;
    }
  }
  if (recordCount === 0) return;
  const recordsAt = picture.addWork(records.subarray(0, recordCount));
  let rangesAt = picture.addWork(Int32Array.from(steps.flat()));
  for (const ranges of steps) {
    picture.dispatch(INTRA, ranges.length / 2, [rangesAt, recordsAt]);
    rangesAt += ranges.length;
  }
}
