/** sao() (7.3.8.3). */

import { copyBytes } from "../../../common/kernels/frame.ts";
import { setWord, word, wordAt } from "../../../common/kernels/words.ts";
import * as l from "../../layout/ctus.ts";
import { SEGMENT_SAO_CHROMA, SEGMENT_SAO_LUMA, SYNTAX_LOG2_SAO_OFFSET_SCALES } from "../../layout/syntax.ts";
import { depthOf, Picture } from "../current.ts";
import { readBypass, readBypassBits, readBypassUnary, readFlag, SAO_MERGE_FLAG, SAO_TYPE_IDX } from "./contexts.ts";
import { Ctu, CTU_ABOVE, CTU_LEFT } from "./neighbours.ts";
import { Segment, syntaxValue } from "./state.ts";

/** @inline */
export function clearSao(ctu: usize): void {
  for (let i = 0; i < 3 * l.SAO_WORDS; i++) setWord(ctu, l.CTU_SAO + i, 0);
}

function readPlane(parameters: usize, plane: i32): void {
  // Cr shares its type, and its edge class, with Cb.
  const cbMode = word(parameters, l.SAO_MODE - l.SAO_WORDS);
  const type = plane == 2 ? cbMode & 0xff : readFlag(SAO_TYPE_IDX) ? l.SAO_BAND + readBypass() : l.SAO_OFF;
  if (type == l.SAO_OFF) return;
  const offsets = wordAt(parameters, l.SAO_OFFSETS);
  const maximum = (1 << (min(depthOf(plane), 10) - 5)) - 1;
  const scale = syntaxValue(SYNTAX_LOG2_SAO_OFFSET_SCALES + min(plane, 1));
  for (let i = 0; i < 4; i++) store<i8>(offsets + i, readBypassUnary(0, maximum) << scale);
  for (let i = 0; i < 4; i++) {
    const magnitude = load<i8>(offsets + i);
    if (type == l.SAO_EDGE ? i >= 2 : magnitude != 0 && readBypass() != 0) store<i8>(offsets + i, -magnitude);
  }
  const sharesMode = plane == 2 && type == l.SAO_EDGE;
  const mode = sharesMode ? cbMode : type | readBypassBits(type == l.SAO_BAND ? 5 : 2) << l.SAO_CLASS_SHIFT;
  setWord(parameters, l.SAO_MODE, mode);
}

export function readSao(ctu: usize): void {
  clearSao(ctu);
  if (!(Segment.flags & (SEGMENT_SAO_LUMA | SEGMENT_SAO_CHROMA))) return;
  let ctusBack = 0;
  if (Ctu.neighbours & CTU_LEFT && readFlag(SAO_MERGE_FLAG)) ctusBack = 1;
  else if (Ctu.neighbours & CTU_ABOVE && readFlag(SAO_MERGE_FLAG)) ctusBack = Picture.widthInCtus;
  if (ctusBack) {
    copyBytes(wordAt(ctu, l.CTU_SAO), wordAt(ctu, l.CTU_SAO - ctusBack * l.CTU_WORDS), 3 * l.SAO_WORDS * 4);
    return;
  }
  for (let plane = 0; plane < Picture.planes; plane++) {
    if (Segment.flags & (plane == 0 ? SEGMENT_SAO_LUMA : SEGMENT_SAO_CHROMA)) {
      readPlane(wordAt(ctu, l.CTU_SAO + plane * l.SAO_WORDS), plane);
    }
  }
}
