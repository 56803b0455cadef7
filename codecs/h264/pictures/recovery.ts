import type { SliceHeader } from "../headers/slice_header.ts";

/** Tells which pictures are not right yet after decoding starts at a picture that is not an IDR picture (D.2.8). */
export class Recovery {
  /** Order count of the first right picture, once it is known. */
  #firstOrder: number | undefined;
  #framesLeft: number;
  #frameNum: number;

  /** @param frames recovery_frame_cnt. */
  constructor(frames: number, start: SliceHeader) {
    this.#framesLeft = frames;
    this.#frameNum = start.frameNum;
  }

  /** Takes each frame's first picture, in decoding order. */
  isRight({ frameNum, isReference, pps }: SliceHeader, order: number): boolean {
    this.#framesLeft -= (frameNum - this.#frameNum) & (2 ** pps.sps.frameNumBits - 1);
    this.#frameNum = frameNum;
    if (this.#framesLeft <= 0 && isReference) this.#firstOrder ??= order;
    return this.#firstOrder !== undefined && order >= this.#firstOrder;
  }
}
