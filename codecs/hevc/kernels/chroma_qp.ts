import { Picture } from "./current.ts";

/** QpC for qPi from 30 to 43 (table 8-10). */
const MAPPED_QPS: usize = memory.data<u8>([29, 30, 31, 32, 33, 33, 34, 34, 35, 35, 36, 36, 37, 37]);

/** QpC as a function of qPi (8.6.1). */
export function chromaQp(index: i32): i32 {
  if (Picture.chromaShiftY == 0) return min(index, 51);
  return index < 30 ? index : index > 43 ? index - 6 : <i32> load<u8>(MAPPED_QPS + index - 30);
}
