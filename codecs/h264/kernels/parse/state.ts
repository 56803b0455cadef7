/** What the parts of the macroblock parser share. */

export class Slice {
  static index: i32 = 0;
  /** Its entries in the `syntax` and `slices` sections. */
  static header: usize = 0;
  static entry: usize = 0;
  static type: i32 = 0;
  /** HEADER_FLAGS, and the picture's SYNTAX_FLAGS. */
  static flags: i32 = 0;
  static pictureFlags: i32 = 0;
  static isCabac: bool = false;
  /** The carry buffer of the collocated frame, or 0. */
  static collocated: usize = 0;
  /** QPY of the last macroblock, and that with its chroma QPs as in MB_QPS. */
  static qp: i32 = 0;
  static qps: i32 = 0;
  /** Whether the last macroblock had an mb_qp_delta other than 0. */
  static changedQp: bool = false;
  /** What is left of mb_skip_run, or -1 if the next is due. */
  static skipRun: i32 = 0;
  /** The first fault in the current macroblock, which ends the slice. */
  static fault: i32 = 0;
}

/** The macroblock that is being parsed. */
export class Current {
  static x: i32 = 0;
  static y: i32 = 0;
  /** MB_FIELD or 0. */
  static field: i32 = 0;
  /** Its entry in the `macroblocks` section, and its neighbour context. */
  static record: usize = 0;
  static context: usize = 0;
  /** The contexts of neighbours A, B, C and D (6.4.9), or UNAVAILABLE. */
  static left: usize = 0;
  static top: usize = 0;
  static topRight: usize = 0;
  static topLeft: usize = 0;
  /** The first entries of its two reference lists. */
  static list0: usize = 0;
  static list1: usize = 0;
}

/** How far the sections of varying size are filled. */
export class Output {
  /** Addresses of the picture's first coefficient, and of the next. */
  static firstCoefficient: usize = 0;
  static coefficient: usize = 0;
  static residualBlocks: i32 = 0;
  static vectorSets: i32 = 0;
}

/** Notes damage in the current macroblock. Returns 0, a harmless value for any syntax element. */
export function fail(fault: i32): i32 {
  if (Slice.fault == 0) Slice.fault = fault;
  return 0;
}
