/** The boxes that describe a picture, which sample entries and image items share. */

import type { Presentation } from "../../../codecs/common/format.ts";
import { reduceFraction } from "../../../codecs/common/fraction.ts";
import { textOf } from "../../../runtime/bytes.ts";
import { Fields } from "../fields.ts";
import { validCrop } from "../geometry.ts";
import { type Box, FullBox } from "./boxes.ts";

/** Depth and gain maps are auxiliary images too, under other names. */
const ALPHA_TYPES = ["urn:mpeg:mpegB:cicp:systems:auxiliary:alpha", "urn:mpeg:hevc:2015:auxid:1"];

export interface Appearance {
  presentation: Partial<Presentation>;
  iccProfile?: Uint8Array;
}

/** Reads auxC or auxi. */
export function namesAlpha(content: Uint8Array | undefined): boolean {
  return ALPHA_TYPES.includes(textOf(new FullBox(content).bytes(64)).split("\0")[0]);
}

/** Reads clap (ISO/IEC 14496-12, 12.1.4): a size, and how far its centre is from the picture's. */
export function readCleanAperture(content: Uint8Array, size: number[]): Presentation["crop"] {
  const fields = new Fields(content);
  const [width, height, dx, dy] = Array.from({ length: 4 }, () => fields.int(4) / fields.uint(4));
  const [left, top] = [Math.floor((size[0] - width) / 2 + dx), Math.floor((size[1] - height) / 2 + dy)];
  const [right, bottom] = [size[0] - left - Math.round(width), size[1] - top - Math.round(height)];
  return validCrop({ left, top, right, bottom }, size);
}

/** Colour and sample aspect. */
export function readAppearance(boxes: Box[]): Appearance {
  const appearance: Appearance = { presentation: {} };
  const { presentation } = appearance;
  const readColours = (fields: Fields, bytes: number): void => {
    if (fields.remaining < 3 * bytes) return;
    for (const key of ["primaries", "transfer", "matrix"] as const) presentation[key] = fields.uint(bytes) & 0xff;
  };
  for (const { type, content } of boxes) {
    const fields = new Fields(content);
    if (type === "pasp") presentation.sampleAspect = reduceFraction(fields.uint(4), fields.uint(4));
    if (type === "vpcC" && content[0] === 1 && presentation.matrix === undefined) {
      const record = new FullBox(content).skip(2);
      presentation.fullRange = (record.uint(1) & 1) === 1;
      readColours(record, 1);
    }
    const kind = type === "colr" && fields.code();
    if (kind === "prof" || kind === "rICC") appearance.iccProfile = fields.bytes();
    if (kind === "nclx" || kind === "nclc") readColours(fields, 2);
    // Some phones leave this byte out.
    if (kind === "nclx" && fields.remaining > 0) presentation.fullRange = fields.uint(1) >= 0x80;
  }
  return appearance;
}
