/** Lists an HEVC picture's blocks for `inspect`. */

import { entriesOf, wordsOf } from "../../runtime/bytes.ts";
import type { Block, BlockReader, BlockSource, MotionVector, SaoBlock, TransformBlock } from "../common/blocks.ts";
import * as b from "./layout/blocks.ts";
import * as c from "./layout/ctus.ts";
import { PARAMETER_LOG2_CTU_SIZE } from "./layout/parameters.ts";
import * as t from "./layout/transforms.ts";

const INTRA_MODE_NAMES = ["planar", "dc"];

function bitField(word: number, shift: number, bits: number): number {
  return (word >>> shift) & ((1 << bits) - 1);
}

function position(word: number): { x: number; y: number } {
  return { x: word & 0xffff, y: word >>> 16 };
}

function motionOf(entry: Int32Array): MotionVector[] {
  return ([0, 1] as const).flatMap((list) => {
    const reference = bitField(entry[b.BLOCK_REFERENCES], 8 * list, 8) - 1;
    const vector = entry[b.BLOCK_VECTORS + list];
    return reference < 0 ? [] : [{ list, x: (vector << 16) >> 16, y: vector >> 16, reference }];
  });
}

function toBlock(entry: Int32Array): Block {
  const shape = entry[b.BLOCK_SHAPE];
  const flags = shape >>> b.SHAPE_FLAGS_SHIFT;
  const block = {
    ...position(entry[b.BLOCK_POSITION]),
    width: bitField(shape, 0, 8),
    height: bitField(shape, b.SHAPE_HEIGHT_SHIFT, 8),
    qp: (bitField(shape, b.SHAPE_QP_SHIFT, 8) << 24) >> 24,
    motion: motionOf(entry),
  };
  if (flags & b.BLOCK_PCM) return { ...block, mode: "pcm" };
  if (flags & b.BLOCK_SKIPPED) return { ...block, mode: "skip", detail: "merge" };
  if (block.motion.length > 0) return { ...block, mode: "inter", detail: flags & b.BLOCK_MERGED ? "merge" : "amvp" };
  const mode = entry[b.BLOCK_VECTORS];
  return { ...block, mode: "intra", detail: INTRA_MODE_NAMES[mode] ?? `angular-${mode}` };
}

function lumaTransforms({ sections }: BlockSource): (TransformBlock & { residualAt: number })[] | undefined {
  return sections.transforms && entriesOf(sections.transforms, t.TRANSFORM_WORDS).flatMap((entry) => {
    const flags = entry[t.TRANSFORM_FLAGS];
    if (bitField(flags, t.FIELD_PLANE_SHIFT, t.FIELD_PLANE_BITS) !== 0) return [];
    const size = 4 << bitField(flags, t.FIELD_SIZE_SHIFT, t.FIELD_SIZE_BITS);
    const kind = bitField(flags, t.FIELD_KIND_SHIFT, t.FIELD_KIND_BITS);
    const hasResidual = kind !== t.KIND_NONE && kind !== t.KIND_PCM;
    const residualAt = entry[t.TRANSFORM_RESIDUAL];
    return [{ ...position(entry[t.TRANSFORM_POSITION]), width: size, height: size, hasResidual, residualAt }];
  });
}

function lumaResidual(picture: BlockSource): Int32Array | undefined {
  const { header: { format }, sections: { residual } } = picture;
  const transforms = lumaTransforms(picture);
  if (!residual || !transforms) return undefined;
  const samples = new Int16Array(residual.buffer, residual.byteOffset, residual.length >> 1);
  const plane = new Int32Array(format.width * format.height);
  for (const { x, y, width, residualAt } of transforms.filter(({ hasResidual }) => hasResidual)) {
    for (let row = 0, from = residualAt; row < width; row++, from += width) {
      plane.set(samples.subarray(from, from + width), (y + row) * format.width + x);
    }
  }
  return plane;
}

function sao({ header, sections: { ctus, parameters } }: BlockSource): SaoBlock[] | undefined {
  if (!ctus || !parameters) return undefined;
  const size = 1 << wordsOf(parameters)[PARAMETER_LOG2_CTU_SIZE];
  const columns = Math.ceil(header.format.width / size);
  return entriesOf(ctus, c.CTU_WORDS).flatMap((entry, index): SaoBlock[] => {
    const mode = entry[c.CTU_SAO + c.SAO_MODE];
    const type = bitField(mode, 0, 8);
    if (type === c.SAO_OFF) return [];
    const area = { x: index % columns * size, y: Math.floor(index / columns) * size, width: size, height: size };
    return [{ ...area, type: type === c.SAO_BAND ? "band" : "edge", variant: bitField(mode, c.SAO_CLASS_SHIFT, 8) }];
  });
}

export const blockReader: BlockReader = {
  vectorUnit: 4,
  maxQp: 51,
  blocks: ({ sections }) => sections.blocks && entriesOf(sections.blocks, b.BLOCK_WORDS).map(toBlock),
  transforms: lumaTransforms,
  lumaResidual,
  sao,
};
