import { clip3, word } from "../../common/kernels/words.ts";
import { REFERENCE_DISTANCE } from "../layout/slices.ts";

/** DistScaleFactor (8.4.1.2.3) for two entries of `references` whose distances differ. @inline */
export function distanceScale(first: usize, second: usize): i32 {
  const distance = word(first, REFERENCE_DISTANCE);
  const td = clip3(-128, 127, distance - word(second, REFERENCE_DISTANCE));
  const tx = (16384 + (abs(td) >> 1)) / td;
  return clip3(-1024, 1023, (clip3(-128, 127, distance) * tx + 32) >> 6);
}
