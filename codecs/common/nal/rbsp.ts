import { concatBytes } from "../../../runtime/bytes.ts";

/**
 * Removes emulation prevention bytes (the 3 of each 0 0 3). A unit without any is returned as it is.
 * @param removed Gets where in the unit they were.
 */
export function unescapeRbsp(unit: Uint8Array, removed?: number[]): Uint8Array {
  const pieces: Uint8Array[] = [];
  let start = 0;
  for (let three = unit.indexOf(3, 2); three >= 0; three = unit.indexOf(3, three + 1)) {
    if (unit[three - 1] !== 0 || unit[three - 2] !== 0) continue;
    pieces.push(unit.subarray(start, three));
    removed?.push(three);
    start = three + 1;
  }
  pieces.push(unit.subarray(start));
  return concatBytes(pieces);
}
