import { STRUCTURE_BOTTOM_FIELD, STRUCTURE_FRAME, STRUCTURE_TOP_FIELD } from "../../common/kernels/descriptors.ts";

/** A set of fields is a sum of STRUCTURE_TOP_FIELD and STRUCTURE_BOTTOM_FIELD. */
export const BOTH_FIELDS = STRUCTURE_TOP_FIELD | STRUCTURE_BOTTOM_FIELD;

/** The fields that a picture of a given structure has. */
export function fieldsOf(structure: number): number {
  return structure === STRUCTURE_FRAME ? BOTH_FIELDS : structure;
}

export function oppositeField(structure: number): number {
  return BOTH_FIELDS - structure;
}

/** A frame or pair of fields, as reference marking and list construction see it. */
export class Frame {
  /** The fields that are marked as used for short-term, and for long-term reference. */
  shortTerm = 0;
  longTerm = 0;
  longTermIndex = 0;
  /** TopFieldOrderCnt and BottomFieldOrderCnt. Infinite for a field that is not decoded. */
  readonly orders: [number, number] = [Infinity, Infinity];
  isCodedAsFields = false;
  /** Whether its carry buffer holds its motion, for direct prediction. */
  hasMotion = false;

  /** @param id Undefined for a frame that fills a gap in frame_num, and has no samples. */
  constructor(readonly id: number | undefined, public frameNum: number) {}

  /** PicOrderCnt of the frame or of one field. */
  order(structure: number = STRUCTURE_FRAME): number {
    return structure === STRUCTURE_FRAME ? Math.min(...this.orders) : this.orders[structure - STRUCTURE_TOP_FIELD];
  }
}

/** A frame or one of its fields. */
export interface Reference {
  frame: Frame;
  structure: number;
}
