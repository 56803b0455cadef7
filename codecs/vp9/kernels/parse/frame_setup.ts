/** The header fields of the frame that the calling thread parses. */

import { PICTURE_FAULT } from "../../../common/kernels/descriptors.ts";
import { parseSource, section } from "../../../common/kernels/picture.ts";
import { word, wordAt } from "../../../common/kernels/words.ts";
import { SECTION_SETUP } from "../../layout/control.ts";
import {
  CARRY_CELLS,
  NO_SOURCE,
  SETUP_HIGH_PRECISION,
  SETUP_IS_INTRA,
  SETUP_SEGMENT_SOURCE,
  SETUP_SEGMENTATION,
  SETUP_SIGN_BIAS,
} from "../../layout/setup.ts";
import { fixedReference } from "./contexts.ts";

let picture: usize = 0;
/** Where the first fault goes. */
let faultWord: usize = 0;
export let setup: usize = 0;
export let frameIsIntra = false;
export let highPrecision = false;
export let segmentation = 0;
export let compoundFixedReference = 0;
/** The cells that hold the segmentation map in force, or 0 if it is all zero. */
export let segmentCells: usize = 0;
export let txMode = 0;
export let referenceMode = 0;

export function useSetup(descriptor: usize): void {
  picture = descriptor;
  faultWord = wordAt(picture, PICTURE_FAULT);
  setup = section(picture, SECTION_SETUP);
  frameIsIntra = word(setup, SETUP_IS_INTRA) != 0;
  highPrecision = word(setup, SETUP_HIGH_PRECISION) != 0;
  segmentation = word(setup, SETUP_SEGMENTATION);
  compoundFixedReference = fixedReference(word(setup, SETUP_SIGN_BIAS));
  segmentCells = sourceCells(SETUP_SEGMENT_SOURCE);
}

/** What the compressed header chose. */
export function useFrameModes(transforms: i32, references: i32): void {
  txMode = transforms;
  referenceMode = references;
}

/** The cells of the earlier frame that a setup word names, or 0. */
export function sourceCells(field: i32): usize {
  const source = word(setup, field);
  return source == NO_SOURCE ? 0 : parseSource(picture, source) + CARRY_CELLS;
}

export function noteFaultsAt(address: usize): void {
  faultWord = address;
}

export function fault(code: i32): void {
  if (load<i32>(faultWord) == 0) store<i32>(faultWord, code);
}
