import { STRUCTURE_FRAME } from "../../common/kernels/descriptors.ts";
import type { SliceHeader } from "../headers/slice_header.ts";
import type { OrderCoding } from "../headers/sps.ts";

/** Derives picture order counts (8.2.1). */
export class OrderCounter {
  #previousMsb = 0;
  #previousLsb = 0;
  #previousFrameNum = 0;
  #frameNumOffset = 0;

  /** Starts counting afresh, as after an IDR picture or memory_management_control_operation 5. */
  reset(previousLsb = 0): void {
    this.#previousMsb = this.#previousFrameNum = this.#frameNumOffset = 0;
    this.#previousLsb = previousLsb;
  }

  /** The counts of the next picture's top and bottom field. For a field picture, only its own is meaningful. */
  next(header: SliceHeader): [number, number] {
    const { orderCoding, frameNumBits } = header.pps.sps;
    if (header.isIdr) this.reset();
    if (orderCoding.type === 0) return this.#fromLsb(header, 2 ** orderCoding.lsbBits);
    if (header.frameNum < this.#previousFrameNum) this.#frameNumOffset += 2 ** frameNumBits;
    this.#previousFrameNum = header.frameNum;
    const frameCount = this.#frameNumOffset + header.frameNum;
    if (orderCoding.type === 1) return fromCycle(header, orderCoding, frameCount);
    const order = 2 * frameCount - (header.isReference ? 0 : 1);
    return [order, order];
  }

  #fromLsb({ orderLsb, orderDeltas, isReference }: SliceHeader, range: number): [number, number] {
    const step = orderLsb - this.#previousLsb;
    const msb = this.#previousMsb + (step <= -range / 2 ? range : step > range / 2 ? -range : 0);
    if (isReference) [this.#previousMsb, this.#previousLsb] = [msb, orderLsb];
    return [msb + orderLsb, msb + orderLsb + orderDeltas[1]];
  }
}

function fromCycle(header: SliceHeader, coding: OrderCoding & { type: 1 }, frameCount: number): [number, number] {
  const { cycle, nonReferenceOffset, bottomOffset } = coding;
  const frames = cycle.length === 0 ? 0 : frameCount - (header.isReference ? 0 : 1);
  let top = header.orderDeltas[0] + (header.isReference ? 0 : nonReferenceOffset);
  if (frames > 0) {
    const [cycles, rest] = [Math.floor(frames / cycle.length), frames % cycle.length];
    cycle.forEach((offset, index) => top += offset * (cycles + (index < rest ? 1 : 0)));
  }
  return [top, top + bottomOffset + (header.structure === STRUCTURE_FRAME ? header.orderDeltas[1] : 0)];
}
