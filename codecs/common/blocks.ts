/**
 * Control data as objects, in one shape for all codecs. This is for `inspect`: no stage uses it. Positions are luma
 * samples of the uncropped picture, which for a field has half the frame's rows.
 */

import type { PictureHeader } from "./header.ts";

export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface MotionVector {
  /** The reference list; for VP9, 1 is the second reference of a compound block. */
  list: 0 | 1;
  /** From the block to its reference, in `BlockReader.vectorUnit`s. Right and down are positive. */
  x: number;
  y: number;
  /** Index into the header's `references`. */
  reference: number;
  /** Set if the reference is one field of that frame. `y` then counts field rows. */
  field?: "top" | "bottom";
}

/** An area that is predicted in one way. */
export interface Block extends Area {
  /** `skip` is an inter block that the stream marks as having no residual. */
  mode: "intra" | "inter" | "skip" | "pcm";
  /** The codec's own word for the intra mode or the kind of inter block, in lower case: `planar`, `tm`, `merge`. */
  detail?: string;
  /** Of luma, on the scale of `PictureInfo.qp`. Absent if the sections that hold it are dropped. */
  qp?: number;
  /** None, one or two. */
  motion: MotionVector[];
}

/** A luma transform block. */
export interface TransformBlock extends Area {
  hasResidual: boolean;
}

/** An area whose luma gets a sample adaptive offset. */
export interface SaoBlock extends Area {
  type: "band" | "edge";
  /** The first band, or the direction: 0 horizontal, 1 vertical, 2 falling diagonal, 3 rising diagonal. */
  variant: number;
}

/** An area whose luma AV1's directional enhancement filter works on. */
export interface CdefBlock extends Area {
  /** The strengths along the area's direction, 0 to 15, and across it, 0 to 4. */
  primary: number;
  secondary: number;
}

/** An area whose luma is restored. Where a picture is upscaled, it is given as before that. */
export interface RestorationBlock extends Area {
  type: "wiener" | "self-guided";
}

/** The part of a picture record that a reader needs. The sections have passed the `validate` kernel. */
export interface BlockSource {
  header: PictureHeader;
  sections: Readonly<Record<string, Uint8Array | undefined>>;
}

/** Each method returns undefined if a section that it needs is absent: not yet written, or dropped by a stage. */
export interface BlockReader {
  /** Steps of a motion vector in one luma sample. */
  readonly vectorUnit: 4 | 8;
  /** The largest QP. */
  readonly maxQp: number;
  /** They cover the picture without overlap, and may hang over its right and bottom edges. */
  blocks(picture: BlockSource): Block[] | undefined;
  /** Those without a residual may be left out. */
  transforms(picture: BlockSource): TransformBlock[] | undefined;
  /** What `dit` wrote for luma, as `format.width` samples for each row of the picture, and 0 where it wrote none. */
  lumaResidual(picture: BlockSource): Int32Array | undefined;
  sao?(picture: BlockSource): SaoBlock[] | undefined;
  cdef?(picture: BlockSource): CdefBlock[] | undefined;
  restoration?(picture: BlockSource): RestorationBlock[] | undefined;
}
