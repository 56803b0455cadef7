import { MB_INFO, MB_TYPE_MASK, MB_WORDS, TYPE_INTER } from "../../codecs/h264/layout/macroblocks.ts";
import { TOOL_MBAFF } from "../../codecs/h264/layout/parameters.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture } from "../common/codec.ts";
import { gridOf, usesTool } from "./control.ts";

/**
 * The steps of the intra wavefront, each a list of macroblocks. A macroblock comes after the intra macroblocks, or
 * pairs, on its left and in the row above, so scattered ones all land in the first step.
 */
export function scheduleIntra(picture: Pick<GpuPicture, "header" | "section">): number[][] {
  const records = wordsOf(picture.section("macroblocks"));
  const [columns, rows] = gridOf(picture);
  const unitRows = usesTool(picture, TOOL_MBAFF) ? 2 : 1;
  const steps: number[][] = [];
  // At column + 1: the first step in which a neighbour may read that macroblock or pair.
  let above = new Int32Array(columns + 2), current = new Int32Array(columns + 2);
  for (let top = 0; top < rows; top += unitRows, [above, current] = [current, above]) {
    for (let x = 0; x < columns; x++) {
      let step = Math.max(current[x], above[x], above[x + 1], above[x + 2]);
      current[x + 1] = 0;
      for (let index = top * columns + x; index < (top + unitRows) * columns; index += columns) {
        if ((records[index * MB_WORDS + MB_INFO] & MB_TYPE_MASK) === TYPE_INTER) continue;
        (steps[step] ??= []).push(index);
        current[x + 1] = ++step;
      }
    }
  }
  return steps;
}
