/** What the name of a raw YUV file says of its shape, as in `park_1920x1080_422_10bit.yuv`. */

import type { FrameShape } from "../../codecs/common/frame.ts";
import { isValidDepth, parsePixelFormat } from "./raw_yuv.ts";

/** Where a name says a thing twice, as that of a converted file may, the last counts. */
export function shapeInName(path: string): Partial<FrameShape> {
  const shape: Partial<FrameShape> = {};
  const name = path.toLowerCase().replace(/^.*[\\/]/, "").replace(/(\d)[-_ ]bit/g, "$1bit");
  for (const word of name.split(/[^a-z\d]+/)) {
    const size = /([1-9]\d+)x([1-9]\d+)/.exec(word);
    if (size) [shape.width, shape.height] = [Number(size[1]), Number(size[2])];
    // A bare 400 or 440, or a word such as "gray", is too likely to mean something else.
    const format = /^(yuv|i?4(20|22|44))/.test(word) ? parsePixelFormat(word) : undefined;
    if (format) shape.chroma = format.chroma;
    const depth = /^(?:b(8|10|12)|(\d+)(?:bits?|b)|\w*4\d\dp(\d+)(?:le)?)$/.exec(word)?.slice(1).find(Boolean);
    if (isValidDepth(Number(depth))) shape.bitDepth = Number(depth);
  }
  return shape;
}

/** Whether every second byte is as small as the high half of a sample of up to 12 bits, while the others are not. */
export function looksSixteenBit(bytes: Uint8Array | Uint16Array): boolean {
  let lows = 0;
  for (let at = 1; at < bytes.length; at += 2) {
    if (bytes[at] >= 16) return false;
    lows |= bytes[at - 1];
  }
  return lows >= 32;
}
