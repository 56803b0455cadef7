/** VP9's control data as the objects that `inspect` shows. */

import { wordsOf } from "../../runtime/bytes.ts";
import type { Block, BlockReader, BlockSource, MotionVector, TransformBlock } from "../common/blocks.ts";
import { planeOfResiduals } from "../common/residual_plane.ts";
import * as l from "./layout/control.ts";
import { field, hasCoefficients, planeOf, sideOf } from "./records.ts";

/** By the mode's number. */
const MODE_NAMES = "dc v h d45 d135 d117 d153 d207 d63 tm nearest near zero new".split(" ");

function* recordsOf(section: Uint8Array, size: number): Generator<Int32Array> {
  const words = wordsOf(section);
  for (let at = 0; at < words.length; at += size) yield words.subarray(at, at + size);
}

function unpack(word: number): { x: number; y: number } {
  return { x: word << 16 >> 16, y: word >> 16 };
}

/** The block of a record, or its two or four parts if it is under 8x8. */
function* partsOf(record: Int32Array, frame: Int32Array): Generator<Block> {
  const modes = record[l.BLOCK_MODES], cell = unpack(record[l.BLOCK_PLACE]);
  const width = 4 << field(modes, l.MODES_WIDTH, 3), height = 4 << field(modes, l.MODES_HEIGHT, 3);
  const references = [l.MODES_REFERENCE, l.MODES_SECOND_REFERENCE].map((at) => field(modes, at, 2)).filter(Boolean);
  const qp = frame[l.FRAME_QUANTISER_INDICES + field(modes, l.MODES_SEGMENT, 3)];
  for (let y = 0; y < 8; y += height) {
    for (let x = 0; x < 8; x += width) {
      const quarter = record.subarray(l.BLOCK_QUARTERS + y + x / 2);
      const area = { x: 8 * cell.x + x, y: 8 * cell.y + y, width, height };
      if (references.length === 0) {
        yield { ...area, mode: "intra", detail: MODE_NAMES[quarter[0]], qp, motion: [] };
        continue;
      }
      const motion = references.map((reference, list): MotionVector => ({
        list: list as 0 | 1,
        ...unpack(quarter[list]),
        reference: reference - l.LAST_FRAME,
      }));
      // The record has only the last part's inter mode.
      const detail = Math.min(width, height) < 8 ? "split" : MODE_NAMES[field(modes, l.MODES_MODE, 4)];
      yield { ...area, mode: field(modes, l.MODES_SKIP, 1) ? "skip" : "inter", detail, qp, motion };
    }
  }
}

function lumaTransforms(section: Uint8Array): (TransformBlock & { firstResidual: number })[] {
  return [...recordsOf(section, l.TRANSFORM_WORDS)]
    .filter((record) => planeOf(record[l.TRANSFORM_KIND]) === 0)
    .map((record) => ({
      ...unpack(record[l.TRANSFORM_PLACE]),
      width: sideOf(record[l.TRANSFORM_KIND]),
      height: sideOf(record[l.TRANSFORM_KIND]),
      hasResidual: hasCoefficients(record[l.TRANSFORM_KIND]),
      firstResidual: record[l.TRANSFORM_FIRST_RESIDUAL],
    }));
}

function blocks({ sections: { frame, blocks } }: BlockSource): Block[] | undefined {
  if (!frame || !blocks) return undefined;
  return [...recordsOf(blocks, l.BLOCK_WORDS)].flatMap((record) => [...partsOf(record, wordsOf(frame))]);
}

function transforms({ sections }: BlockSource): TransformBlock[] | undefined {
  return sections.transforms && lumaTransforms(sections.transforms).map(({ firstResidual: _, ...block }) => block);
}

function lumaResidual({ header, sections: { transforms, residual } }: BlockSource): Int32Array | undefined {
  return transforms && residual && planeOfResiduals(header.format, lumaTransforms(transforms), residual);
}

export const blockReader: BlockReader = { vectorUnit: 8, maxQp: 255, blocks, transforms, lumaResidual };
