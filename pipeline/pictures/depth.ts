import type { Frame } from "../../codecs/common/frame.ts";

/** Shifts samples up to a greater depth, or rounds them to a lesser one. A frame of that depth is returned as it is. */
export function withDepth(frame: Frame, bitDepth: number): Frame {
  if (bitDepth === frame.bitDepth) return frame;
  const [up, down] = [Math.max(0, bitDepth - frame.bitDepth), Math.max(0, frame.bitDepth - bitDepth)];
  const half = 1 << down >> 1, peak = 2 ** bitDepth - 1;
  const planes = frame.planes.map((samples) => {
    const changed = new (bitDepth > 8 ? Uint16Array : Uint8Array)(samples.length);
    for (let i = 0; i < samples.length; i++) changed[i] = Math.min(peak, (samples[i] << up) + half >> down);
    return changed;
  });
  return { ...frame, bitDepth, planes };
}
