/** What is known of a picture, whatever the codec. */

import type { PictureFormat, Presentation } from "./format.ts";

/** Stands in `PictureHeader.references` for a frame that the stream lost. It reads as mid-grey. */
export const MISSING_FRAME = -1;

/** Facts about a picture that no stage needs, kept for people. */
export interface PictureInfo {
  /** The most general kind of prediction in the picture. */
  type: "I" | "P" | "B";
  /** Decoding can start here. */
  key: boolean;
  /** Picture order count; for VP9, the number of frames shown before this one. */
  order: number;
  /** Size of the coded picture. */
  bytes: number;
  /** Quantiser of the first slice, or the frame's base index, on the codec's own scale. */
  qp: number;
  profile: string;
}

/** A digest of the decoded picture that the encoder put in the stream. */
export interface PictureHash {
  type: "md5" | "crc" | "checksum";
  /** One hexadecimal digest a plane. */
  planes: string[];
}

/** What every stage knows about a picture, whatever the codec. Plain JSON. */
export interface PictureHeader {
  /** Names the frame that the picture is decoded into. Counts up from 0; two fields of a frame share it. */
  id: number;
  /** Set if the picture is one field, which fills every other row of its frame. */
  field?: "top" | "bottom";
  format: PictureFormat;
  /** Set while a loop filter has yet to scale the picture to this format. After that stage it is the `format`. */
  resized?: PictureFormat;
  presentation: Presentation;
  /** Luma rows of the picture in one band, the unit in which kernels are called. A multiple of 8. */
  bandHeight: number;
  /** Ids of the frames that prediction reads, at most `MAX_REFERENCES`. Control data holds indices into this list. */
  references: number[];
  /** False if no later picture predicts from this one. */
  isReference: boolean;
  /** The deblocking filter inside the stream's loop, if it is not the standard's. */
  loopFilter?: string;
  info: PictureInfo;
  hash?: PictureHash;
  /** Why the picture is concealed in whole or in part. */
  damage?: string;
}
