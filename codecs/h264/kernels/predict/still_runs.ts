/** Copies runs of macroblocks that stand still, of which screen recordings and fixed cameras are mostly made. */

import { copyRows, planeAddress } from "../../../common/kernels/frame.ts";
import { referenceFrame } from "../../../common/kernels/picture.ts";
import { bitField, word, wordAt } from "../../../common/kernels/words.ts";
import {
  MB_CODED,
  MB_INFO,
  MB_REFERENCES,
  MB_SHAPE_SHIFT,
  MB_SLICE,
  MB_TYPE_MASK,
  MB_VECTORS,
} from "../../layout/macroblocks.ts";
import {
  REFERENCE_CHROMA_OFFSET_SHIFT,
  REFERENCE_INDEX_MASK,
  REFERENCE_PICTURE,
  REFERENCE_STRUCTURE_SHIFT,
  REFERENCE_WEIGHTS_CHROMA,
  REFERENCE_WEIGHTS_LUMA,
} from "../../layout/slices.ts";
import { Frame, locateSamples, MB_BYTES, Picture, planeSamples, referenceList, Samples, sliceAt } from "../picture.ts";

/** MB_REFERENCES of both lists for the first entry of list 0 alone. */
const FIRST_REFERENCE_ONLY: u64 = 0xffffffff00000000;
const MIN_RUN = 2;
const CHANGES_SAMPLES = REFERENCE_WEIGHTS_LUMA | REFERENCE_WEIGHTS_CHROMA | -1 << REFERENCE_CHROMA_OFFSET_SHIFT;

/** Whether a macroblock is one block with a zero vector into the first reference, and no residual. @inline */
export function isStill(macroblock: usize): bool {
  const other = word(macroblock, MB_INFO) & (MB_TYPE_MASK | 3 << MB_SHAPE_SHIFT);
  const references = load<u64>(wordAt(macroblock, MB_REFERENCES)) ^ FIRST_REFERENCE_ONLY;
  return (references | <u32> (other | word(macroblock, MB_CODED) | word(macroblock, MB_VECTORS))) == 0;
}

/**
 * Predicts the run that starts with a still macroblock at (x, y) and ends by `right`, outside MBAFF.
 * Returns its length, or 0 if it is too short or not a plain copy.
 */
export function copyStillRun<T>(macroblock: usize, x: i32, y: i32, right: i32): i32 {
  const slice = word(macroblock, MB_SLICE);
  const picture = word(referenceList(sliceAt(slice), 0, false, y), REFERENCE_PICTURE);
  if (picture & CHANGES_SAMPLES || bitField(picture, REFERENCE_STRUCTURE_SHIFT, 2) != Picture.structure) return 0;
  let length = 1;
  while (x + length < right && isStill(macroblock += MB_BYTES) && word(macroblock, MB_SLICE) == slice) {
    length++;
  }
  if (length < MIN_RUN) return 0;

  locateSamples<T>(x, y, false);
  const toReference = planeAddress(referenceFrame(Picture.descriptor, picture & REFERENCE_INDEX_MASK), 0) - Frame.luma;
  const planes = Picture.chromaRows != 0 ? 3 : Picture.fullPlanes;
  for (let plane = 0; plane < planes; plane++) {
    const isFull = plane < Picture.fullPlanes, stride = isFull ? Samples.lumaStride : Samples.chromaStride;
    const to = planeSamples(plane), bytes = length * (isFull ? 16 : 8) * sizeof<T>();
    copyRows(to, stride, to + toReference, stride, bytes, isFull ? 16 : Picture.chromaRows);
  }
  return length;
}
