/** What the parser knows at each level of the syntax, in this thread's globals. */

import { word } from "../../../common/kernels/words.ts";

/** Valid for a picture. */
export class Parser {
  static syntax: usize = 0;
  /** The USES_ bits. */
  static uses: i32 = 0;
  static contexts: usize = 0;
  /** Where the next entry of each list goes. */
  static blockCount: i32 = 0;
  static nextTransform: usize = 0;
  static nextCoefficient: usize = 0;
  static coefficients: usize = 0;
  static residualSamples: i32 = 0;
  /** A FAULT_ value if the current coding tree unit is damaged. Parsing still runs to its end, within bounds. */
  static fault: i32 = 0;
}

/** Valid for a slice segment. */
export class Segment {
  static entry: usize = 0;
  static type: i32 = 0;
  static flags: i32 = 0;
  static dataEnd: usize = 0;
}

/** Valid for a quantisation group (8.6.1). */
export class Group {
  /** QpY: the prediction, until a delta is coded. */
  static qp: i32 = 0;
  /** QpY of the last coding unit. */
  static previousQp: i32 = 0;
  static awaitsQpDelta: bool = false;
  static awaitsChromaOffset: bool = false;
  static cbOffset: i32 = 0;
  static crOffset: i32 = 0;
}

/** Valid for a coding unit. */
export class Cu {
  static x: i32 = 0;
  static y: i32 = 0;
  static log2Size: i32 = 0;
  static firstBlock: i32 = 0;
  static isIntra: bool = false;
  static isLossless: bool = false;
  static partition: i32 = 0;
  /** The UNIT_ flags of all its units. */
  static unitFlags: i32 = 0;
  /** Intra modes of its four quarters, a byte each. */
  static lumaModes: i32 = 0;
  static chromaModes: i32 = 0;
}

// PartMode, in the order of table 7-10.
export const PART_2Nx2N = 0;
export const PART_2NxN = 1;
export const PART_Nx2N = 2;
export const PART_NxN = 3;
export const PART_2NxnU = 4;
export const PART_nLx2N = 6;

/** @inline */
export function uses(tool: i32): bool {
  return (Parser.uses & tool) != 0;
}

/** @inline */
export function syntaxValue(index: i32): i32 {
  return word(Parser.syntax, index);
}

/** @inline */
export function segmentValue(index: i32): i32 {
  return word(Segment.entry, index);
}
