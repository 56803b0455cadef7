/** What the encoder asks of its input. */

import { PelpipeError } from "../../../runtime/errors.ts";
import { describeShape, type Frame, type FrameShape } from "../../common/frame.ts";
import { MAX_WIDTH } from "./kernels/layout.ts";

const DEFAULT_FRAME_RATE: [number, number] = [25, 1];
/** With the worst case of symbols for a frame, a larger picture would not fit in WebAssembly's memory. */
const MAX_SQUARE_SIDE = 4096;

export function frameRateOf(frame: Frame): [number, number] {
  return frame.presentation.frameRate ?? DEFAULT_FRAME_RATE;
}

/** @param label What the message calls the frame. */
export function checkEncodable(frame: FrameShape, first: FrameShape, label: string): void {
  const refuse = (problem: string): PelpipeError =>
    new PelpipeError("unsupported", `${label} is ${describeShape(frame)}, ${problem}`);
  if (frame.chroma !== "420" || frame.bitDepth !== 8) {
    throw refuse("and the encoder takes only 4:2:0 8-bit; convert it with ffmpeg -pix_fmt yuv420p");
  }
  if (frame.width > MAX_WIDTH) throw refuse(`and the encoder takes at most ${MAX_WIDTH} samples a row`);
  if (frame.width * frame.height > MAX_SQUARE_SIDE ** 2) {
    throw refuse(`and the encoder takes at most ${MAX_SQUARE_SIDE}x${MAX_SQUARE_SIDE} samples a frame`);
  }
  if (frame.width !== first.width || frame.height !== first.height) {
    throw refuse(`and the encoder cannot change size from ${first.width}x${first.height}`);
  }
}
