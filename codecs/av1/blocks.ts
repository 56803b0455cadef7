/** AV1's control data as the objects that `inspect` shows. */

import { bytesOf, entriesOf, viewOf, wordsOf } from "../../runtime/bytes.ts";
import type { Block, BlockReader, BlockSource, CdefBlock, RestorationBlock, TransformBlock } from "../common/blocks.ts";
import { planeOfResiduals } from "../common/residual_plane.ts";
import { times } from "./headers/fields.ts";
import * as l from "./layout/control.ts";
import { restorationGrid } from "./records.ts";

/** By YMode. */
const MODE_NAMES = [
  ..."dc v h d45 d135 d113 d157 d203 d67 smooth smooth-v smooth-h paeth cfl nearest near global new".split(" "),
  ..."nearest-nearest near-near nearest-new new-nearest near-new new-near global-global new-new".split(" "),
];

function blockOf(record: Uint8Array): Block {
  const view = viewOf(record), flags = record[l.BLOCK_FLAGS];
  const references = [record[l.BLOCK_REFERENCE], record[l.BLOCK_SECOND_REFERENCE]].filter(Boolean);
  const isCopy = references.length === 0 && flags & l.FLAG_INTER;
  return {
    x: 4 * view.getUint16(l.BLOCK_X, true),
    y: 4 * view.getUint16(l.BLOCK_Y, true),
    width: 4 << record[l.BLOCK_WIDTH],
    height: 4 << record[l.BLOCK_HEIGHT],
    mode: references.length === 0 ? "intra" : flags & l.FLAG_SKIP ? "skip" : "inter",
    detail: isCopy ? "copy" : record[l.BLOCK_PALETTE_SIZES] ? "palette" : MODE_NAMES[record[l.BLOCK_MODE]],
    qp: record[l.BLOCK_QUANTISER],
    motion: references.map((reference, list) => ({
      list: list as 0 | 1,
      x: view.getInt16(l.BLOCK_VECTORS + 4 * list, true),
      y: view.getInt16(l.BLOCK_VECTORS + 4 * list + 2, true),
      reference: reference - l.LAST_FRAME,
    })),
  };
}

function blocks({ sections }: BlockSource): Block[] | undefined {
  return sections.blocks && entriesOf(sections.blocks, l.BLOCK_BYTES / 4).map((words) => blockOf(bytesOf(words)));
}

/** Leaves out the records that predict a whole block, whose transforms follow them. */
function lumaTransforms(section: Uint8Array): (TransformBlock & { firstResidual: number })[] {
  return entriesOf(section, l.TRANSFORM_BYTES / 4).flatMap((record) => {
    const kind = record[l.TRANSFORM_KIND],
      place = record[l.TRANSFORM_PLACE],
      prediction = record[l.TRANSFORM_PREDICTION];
    if (kind >> l.KIND_PLANE & 3 || (prediction & 255) === l.PALETTE_PRED || prediction >> 16 & l.INTRA_BLENDS) {
      return [];
    }
    return {
      x: place & 0xffff,
      y: place >>> 16,
      width: 4 << (kind >> l.KIND_WIDTH & 7),
      height: 4 << (kind >> l.KIND_HEIGHT & 7),
      hasResidual: kind >>> l.KIND_COUNT !== 0,
      firstResidual: record[l.TRANSFORM_FIRST_RESIDUAL],
    };
  });
}

function transforms({ sections }: BlockSource): TransformBlock[] | undefined {
  return sections.transforms && lumaTransforms(sections.transforms).map(({ firstResidual: _, ...block }) => block);
}

function lumaResidual({ header, sections: { transforms, residual } }: BlockSource): Int32Array | undefined {
  return transforms && residual && planeOfResiduals(header.format, lumaTransforms(transforms), residual);
}

function cdef({ header: { format }, sections }: BlockSource): CdefBlock[] | undefined {
  if (!sections.frame || !sections.cdef) return undefined;
  const strengths = sections.frame.subarray(4 * l.FRAME_CDEF_STRENGTHS), columns = Math.ceil(format.width / 64);
  return entriesOf(sections.cdef, l.CDEF_BYTES / 4).flatMap((words, area) => {
    const index = words[l.CDEF_INDEX / 4], [primary, secondary] = strengths.subarray(4 * index);
    if (index < 0 || primary + secondary === 0) return [];
    const coded = bytesOf(words).subarray(l.CDEF_CODED);
    return times(64, (bit) => bit).filter((bit) => coded[bit >> 3] >> (bit & 7) & 1).map((bit) => {
      const x = 64 * (area % columns) + 8 * (bit & 7), y = 64 * Math.floor(area / columns) + 8 * (bit >> 3);
      return { x, y, width: 8, height: 8, primary, secondary };
    });
  });
}

function restoration({ header: { format }, sections }: BlockSource): RestorationBlock[] | undefined {
  if (!sections.frame || !sections.restoration) return undefined;
  const frame = wordsOf(sections.frame), units = sections.restoration, side = 2 ** frame[l.FRAME_UNIT_SIZES];
  const [columns, rows] = restorationGrid(format, frame, 0), scale = format.crop.width / frame[l.FRAME_UPSCALED_WIDTH];
  // The last unit each way takes what is left.
  const left = (column: number): number => column < columns ? Math.round(column * side * scale) : format.width;
  const top = (row: number): number => row < rows ? Math.max(0, row * side - l.STRIPE_OFFSET) : format.height;
  return times(columns * rows, (unit): RestorationBlock[] => {
    const column = unit % columns, row = Math.floor(unit / columns), type = units[unit * l.UNIT_BYTES + l.UNIT_TYPE];
    const area = {
      x: left(column),
      y: top(row),
      width: left(column + 1) - left(column),
      height: top(row + 1) - top(row),
    };
    return type === l.RESTORE_NONE ? [] : [{ ...area, type: type === l.RESTORE_WIENER ? "wiener" : "self-guided" }];
  }).flat();
}

export const blockReader: BlockReader = {
  vectorUnit: 8,
  maxQp: 255,
  blocks,
  transforms,
  lumaResidual,
  cdef,
  restoration,
};
