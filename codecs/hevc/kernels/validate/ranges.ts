/** Small checks that validation is made of. */

import { sectionBytes } from "../../../common/kernels/picture.ts";
import { Picture } from "../current.ts";

/** @inline */
export function isRangeWithin(first: i32, count: i32, total: i32): bool {
  return first >= 0 && first <= total && count >= 0 && count <= total - first;
}

/** The number of entries in a section, or -1 if it does not hold a whole number of them. @inline */
export function entryCount(section: i32, words: i32): i32 {
  const bytes = sectionBytes(Picture.descriptor, section);
  return bytes % (4 * words) == 0 ? bytes / (4 * words) : -1;
}
