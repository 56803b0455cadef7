import type { PictureHeader } from "./codec.ts";
import { bytesPerSample, CHROMA_SHIFTS, planeCount } from "./format.ts";
import * as d from "./kernels/descriptors.ts";

/** Luma rows of the picture: half the frame's for a field. */
export function pictureHeight(header: PictureHeader): number {
  return header.field ? header.format.height / 2 : header.format.height;
}

export function bandCount(header: PictureHeader): number {
  return Math.ceil(pictureHeight(header) / header.bandHeight);
}

/** The first words of the picture descriptor, which restate the header for kernels and shaders. */
export function formatWords(header: PictureHeader): Uint32Array<ArrayBuffer> {
  const { format, field } = header;
  const words = new Uint32Array(d.PICTURE_FORMAT_WORDS);
  words[d.PICTURE_WIDTH] = format.width;
  words[d.PICTURE_HEIGHT] = pictureHeight(header);
  words[d.PICTURE_PLANES] = planeCount(format.chroma);
  [words[d.PICTURE_CHROMA_SHIFT_X], words[d.PICTURE_CHROMA_SHIFT_Y]] = CHROMA_SHIFTS[format.chroma];
  words[d.PICTURE_LUMA_DEPTH] = format.lumaDepth;
  words[d.PICTURE_CHROMA_DEPTH] = format.chromaDepth;
  words[d.PICTURE_SAMPLE_BYTES] = bytesPerSample(format);
  if (field) words[d.PICTURE_STRUCTURE] = field === "top" ? d.STRUCTURE_TOP_FIELD : d.STRUCTURE_BOTTOM_FIELD;
  words[d.PICTURE_BAND_HEIGHT] = header.bandHeight;
  words[d.PICTURE_BANDS] = bandCount(header);
  words[d.PICTURE_REFERENCE_COUNT] = header.references.length;
  words[d.PICTURE_CROP_WIDTH] = format.crop.width;
  words[d.PICTURE_CROP_HEIGHT] = format.crop.height;
  return words;
}
