/** Fills the `Picture` structure of `common.wgsl`. */

import type { PictureHeader } from "../../codecs/common/codec.ts";
import { frameLayout, type PictureFormat } from "../../codecs/common/format.ts";
import * as d from "../../codecs/common/kernels/descriptors.ts";
import { formatWords } from "../../codecs/common/picture_words.ts";
import type { GpuFrame } from "./frame_arena.ts";
import * as layout from "./layout.ts";

export const UNIFORM_BYTES = 4 * (layout.UNIFORM_REFERENCES + d.MAX_REFERENCES * d.FRAME_WORDS);

/** A part of a buffer, in bytes. */
export interface Extent {
  offset: number;
  bytes: number;
}

export function pictureUniform(
  header: PictureHeader,
  sections: readonly Extent[],
  references: readonly GpuFrame[],
  dispatchesAt: number,
): Uint32Array {
  const words = new Uint32Array(layout.UNIFORM_REFERENCES + references.length * d.FRAME_WORDS);
  words.set(formatWords(header));
  words[layout.UNIFORM_DISPATCHES] = dispatchesAt;
  words.set(planeWords(header.format, 0, header.field), layout.UNIFORM_PLANES);
  words.set(sections.map(({ offset }) => offset / 4), layout.UNIFORM_SECTION_STARTS);
  words.set(sections.map(({ bytes }) => Math.ceil(bytes / 4)), layout.UNIFORM_SECTION_WORDS);
  references.forEach(({ format, offset }, index) => {
    const at = layout.UNIFORM_REFERENCES + index * d.FRAME_WORDS;
    words.set(planeWords(format, offset), at);
    words[at + d.FRAME_CROP_WIDTH] = format.crop.width;
    words[at + d.FRAME_CROP_HEIGHT] = format.crop.height;
  });
  return words;
}

function planeWords(format: PictureFormat, start: number, field?: PictureHeader["field"]): number[] {
  const rowStep = field ? 2 : 1;
  return frameLayout(format).planes.flatMap(({ offset, stride, width, height }) => {
    const firstRow = start + offset + (field === "bottom" ? stride : 0);
    return [firstRow / 4, rowStep * stride / 4, width, height / rowStep];
  });
}
