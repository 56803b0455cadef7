/** The per-block export: one schema for all codecs, described in docs/inspect.md. */

import type { Area, Block, BlockReader, BlockSource, MotionVector } from "../../codecs/common/blocks.ts";
import { pictureHeight } from "../../codecs/common/picture_words.ts";
import { loadCodec, type Stage } from "../../codecs/mod.ts";
import { PelpipeError, unsupported } from "../../runtime/errors.ts";
import type { NumberedPicture } from "./numbering.ts";

/** Log2 of the smallest block of any codec. */
const LOG2_UNIT = 2;

const MOTION_FIELDS = ["x", "y", "ref_frame", "ref_picture", "ref_field"] as const;
export const BLOCK_COLUMNS: readonly string[] = [
  ...["picture", "frame", "field", "x", "y", "width", "height", "mode", "detail", "qp", "transform_size", "mv_unit"],
  ...["mv0", "mv1"].flatMap((vector) => MOTION_FIELDS.map((field) => `${vector}_${field}`)),
];

export type BlockRow = Record<string, string | number | null>;

export async function loadBlockReader(codecName: string): Promise<BlockReader> {
  const codec = await loadCodec(codecName);
  if (!codec.loadBlockReader) throw unsupported(`listing the blocks of ${codec.title}`);
  const { blockReader: reader } = await codec.loadBlockReader();
  const [blocks, transforms] = [guarded(reader.blocks.bind(reader)), guarded(reader.transforms.bind(reader))];
  const sao = reader.sao && guarded(reader.sao.bind(reader));
  const cdef = reader.cdef && guarded(reader.cdef.bind(reader));
  const restoration = reader.restoration && guarded(reader.restoration.bind(reader));
  return {
    ...reader,
    blocks,
    transforms,
    sao,
    cdef,
    restoration,
    lumaResidual: guarded(reader.lumaResidual.bind(reader)),
  };
}

/** Validation covers what the stages still to come read, and a reader looks at more than that. */
function guarded<T>(read: (picture: BlockSource) => T): (picture: BlockSource) => T {
  return (picture) => {
    try {
      return read(picture);
    } catch (cause) {
      throw new PelpipeError("damaged", `picture ${picture.header.id} has invalid control data`, { cause });
    }
  };
}

/** The error for data that a stage before `inspect` has dropped. */
export function dropped(what: string, stages: readonly Stage[]): PelpipeError {
  const wayOut = "inspect an earlier stage, or start the pipe with parse --keep-sections";
  return new PelpipeError("usage", `records from ${stages.at(-1)} no longer hold ${what}; ${wayOut}`);
}

/** The part of an area that lies in the coded picture. */
export function clipToPicture({ x, y, width, height }: Area, { header }: BlockSource): Area {
  return { x, y, width: Math.min(width, header.format.width - x), height: Math.min(height, pictureHeight(header) - y) };
}

/** Finds the largest transform that codes a residual in an area. */
function transformSizer(reader: BlockReader, picture: BlockSource): (area: Area) => number | null {
  const columns = picture.header.format.width >> LOG2_UNIT;
  const sizes = new Uint8Array(columns * (pictureHeight(picture.header) >> LOG2_UNIT));
  const eachUnit = (area: Area, visit: (unit: number) => void): void => {
    const { x, y, width, height } = clipToPicture(area, picture);
    for (let row = y >> LOG2_UNIT; row < (y + height) >> LOG2_UNIT; row++) {
      for (let column = x >> LOG2_UNIT; column < (x + width) >> LOG2_UNIT; column++) visit(row * columns + column);
    }
  };
  for (const transform of reader.transforms(picture) ?? []) {
    if (transform.hasResidual) eachUnit(transform, (unit) => sizes[unit] = transform.width);
  }
  return (area) => {
    let largest = 0;
    eachUnit(area, (unit) => largest = Math.max(largest, sizes[unit]));
    return largest || null;
  };
}

function addMotion(row: BlockRow, prefix: string, vector: MotionVector | undefined, picture: NumberedPicture): void {
  const reference = vector && picture.references[vector.reference];
  row[`${prefix}_x`] = vector?.x ?? null;
  row[`${prefix}_y`] = vector?.y ?? null;
  row[`${prefix}_ref_frame`] = reference?.frame ?? null;
  row[`${prefix}_ref_picture`] = reference?.picture ?? null;
  row[`${prefix}_ref_field`] = vector?.field ?? null;
}

export function blockRows(reader: BlockReader, picture: NumberedPicture, blocks: Block[]): BlockRow[] {
  const transformSize = transformSizer(reader, picture);
  return blocks.flatMap((block) => {
    const area = clipToPicture(block, picture);
    if (area.width <= 0 || area.height <= 0) return [];
    const row: BlockRow = {
      picture: picture.name.picture,
      frame: picture.name.frame,
      field: picture.header.field ?? null,
      ...area,
      mode: block.mode,
      detail: block.detail ?? null,
      qp: block.qp ?? null,
      transform_size: transformSize(block),
      mv_unit: 1 / reader.vectorUnit,
    };
    for (const list of [0, 1]) addMotion(row, `mv${list}`, block.motion.find((mv) => mv.list === list), picture);
    return [row];
  });
}
