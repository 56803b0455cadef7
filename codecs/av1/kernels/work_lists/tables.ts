/** Copies the standard's tables into the work lists, so that shaders and kernels have them from one source. */

import { PICTURE_REFERENCE_COUNT } from "../../../common/kernels/descriptors.ts";
import { setWord, word } from "../../../common/kernels/words.ts";
import { ENTRY_AT, ENTRY_WORDS } from "../../../common/kernels/work_list_layout.ts";
import { addList, extendLists, fillWords, listWord } from "../../../common/kernels/work_lists.ts";
import { FLAT_MATRIX, FRAME_MATRIX_LEVELS } from "../../layout/control.ts";
import * as l from "../../layout/work_lists.ts";
import { bitDepth, frameSection, planes } from "../geometry.ts";
import { GAUSSIAN_SEQUENCE } from "../tables/gaussian.ts";
import * as inter from "../tables/inter.ts";
import * as intra from "../tables/intra.ts";
import { QUANTISER_MATRICES } from "../tables/quantiser_matrices.ts";
import { AC_STEPS, DC_STEPS } from "../tables/quantiser_steps.ts";
import { GUIDED_STRENGTHS } from "../tables/restoration.ts";

let entries: usize = 0;

function addTable(table: i32, from: usize, bytes: i32): void {
  const words = (bytes + 3) >> 2, at = extendLists(words);
  setWord(entries, table * ENTRY_WORDS + ENTRY_AT, at);
  for (let i = 0; i < words; i++) setWord(listWord(at), i, word(from, i));
}

function addQuantiserTables(): void {
  addTable(l.TABLE_DC_STEPS, DC_STEPS + 256 * (bitDepth - 8), 2 * 256);
  addTable(l.TABLE_AC_STEPS, AC_STEPS + 256 * (bitDepth - 8), 2 * 256);
  for (let plane = 0; plane < planes; plane++) {
    const level = word(frameSection, FRAME_MATRIX_LEVELS + plane);
    const matrices = QUANTISER_MATRICES + l.MATRIX_BYTES * (2 * level + min(plane, 1));
    if (level != FLAT_MATRIX) addTable(l.TABLE_MATRICES + plane, matrices, l.MATRIX_BYTES);
  }
}

function addPredictionTables(picture: usize): void {
  addTable(l.TABLE_SMOOTH_WEIGHTS, intra.SMOOTH_WEIGHTS, 2 * 128);
  addTable(l.TABLE_MODE_ANGLES, intra.MODE_ANGLES, 9);
  addTable(l.TABLE_DERIVATIVES, intra.DERIVATIVES, 2 * 90);
  addTable(l.TABLE_RECURSIVE_TAPS, intra.RECURSIVE_TAPS, 2 * 5 * 7 * 8);
  if (word(picture, PICTURE_REFERENCE_COUNT) == 0) return;
  addTable(l.TABLE_SUBPEL_FILTERS, inter.SUBPEL_FILTERS, 2 * 6 * 16 * 8);
  addTable(l.TABLE_WARPED_FILTERS, inter.WARPED_FILTERS, 2 * 193 * 8);
  addTable(l.TABLE_OVERLAP_MASKS, inter.OBMC_MASKS, 64);
  addTable(l.TABLE_WEDGE_CODEBOOK, inter.WEDGE_CODEBOOK, 3 * 16 * 3);
  addTable(l.TABLE_WEDGE_SLOPES, inter.WEDGE_SLOPES, 3 * 8);
  addTable(l.TABLE_INTERINTRA_WEIGHTS, inter.INTERINTRA_WEIGHTS, 128);
}

/** @param wanted The FOR_ bits. */
export function writeTables(picture: usize, wanted: i32): void {
  entries = addList(l.LIST_TABLES, l.TABLE_COUNT);
  fillWords(entries, l.TABLE_COUNT * ENTRY_WORDS, 0);
  if (wanted & l.FOR_DIT) addQuantiserTables();
  if (wanted & l.FOR_PREDICT) addPredictionTables(picture);
  if (wanted & l.FOR_RESTORE) addTable(l.TABLE_GUIDED_STRENGTHS, GUIDED_STRENGTHS, 16 * 2);
  if (wanted & l.FOR_UPSCALING) addTable(l.TABLE_UPSCALE_FILTERS, inter.UPSCALE_FILTERS, 2 * 64 * 8);
  if (wanted & l.FOR_GRAIN) addTable(l.TABLE_GAUSSIAN, GAUSSIAN_SEQUENCE, 2 * 2048);
}
