/** A pass's kernel that writes the picture's work lists for the GPU, all in its first band. */

import { setWord, word } from "../../../common/kernels/words.ts";
import {
  addDispatch,
  borrowWords,
  extendLists,
  fillWords,
  listWord,
  startLists,
  writeSteps,
} from "../../../common/kernels/work_lists.ts";
import { MB_CODED, MB_INFO, MB_TYPE_MASK, TYPE_INTER } from "../../layout/macroblocks.ts";
import { SECTION_WORK_LISTS } from "../../layout/sections.ts";
import { LIST_CODED, LIST_INTRA } from "../../layout/work_lists.ts";
import { enterPicture, macroblockAt, MB_BYTES, Picture } from "../picture.ts";

function listCoded(): void {
  const first = extendLists(0), members = listWord(first), total = Picture.columns * Picture.rows;
  let count = 0;
  for (let index = 0, macroblock = macroblockAt(0, 0); index < total; index++, macroblock += MB_BYTES) {
    // Written either way, which spares a branch that cannot be predicted.
    setWord(members, count, index);
    count += <i32> ((word(macroblock, MB_CODED) & 0xffff) != 0);
  }
  extendLists(count);
  addDispatch(LIST_CODED, first, count);
}

/** @inline */
function isInter(macroblock: usize): bool {
  return (word(macroblock, MB_INFO) & MB_TYPE_MASK) == TYPE_INTER;
}

/**
 * A macroblock comes after the intra macroblocks, or pairs, on its left and in the row above, so scattered ones all
 * land in the first step.
 */
function scheduleIntra(): void {
  const columns = Picture.columns, unitRows = 1 + <i32> Picture.isMbaff, jobs = borrowWords(2 * columns * Picture.rows);
  // At column + 1: the first step in which a neighbour may read that macroblock or pair.
  let above = borrowWords(columns + 2), current = borrowWords(columns + 2), count = 0;
  fillWords(above, columns + 2, 0);
  for (let top = 0; top < Picture.rows; top += unitRows) {
    const upper = macroblockAt(0, top), lower = macroblockAt(0, top + unitRows - 1);
    fillWords(current, columns + 2, 0);
    for (let x = 0; x < columns; x++) {
      if (isInter(upper + x * MB_BYTES) & isInter(lower + x * MB_BYTES)) continue;
      let step = max(max(word(current, x), word(above, x)), max(word(above, x + 1), word(above, x + 2)));
      for (let y = top; y < top + unitRows; y++) {
        if (isInter(macroblockAt(x, y))) continue;
        setWord(jobs, 2 * count, step);
        setWord(jobs, 2 * count++ + 1, y * columns + x);
        setWord(current, x + 1, ++step);
      }
    }
    const finished = current;
    current = above;
    above = finished;
  }
  writeSteps(LIST_INTRA, jobs, count, 1);
}

export function writeWorkLists(picture: usize, _frame: usize, band: i32, wanted: i32): void {
  if (band > 0) return;
  enterPicture(picture);
  startLists(picture, SECTION_WORK_LISTS);
  if (wanted >> LIST_CODED & 1) listCoded();
  if (wanted >> LIST_INTRA & 1) scheduleIntra();
}
