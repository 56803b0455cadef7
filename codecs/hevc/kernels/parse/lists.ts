/** Appends to the lists of control data, and keeps the map of units in step. */

import { setWord } from "../../../common/kernels/words.ts";
import * as b from "../../layout/blocks.ts";
import * as t from "../../layout/transforms.ts";
import { blockAt, Picture, unitAddress } from "../current.ts";
import { residualArea, TRANSFORM_BYTES } from "../transform_fields.ts";
import { Cu, Group, Parser } from "./state.ts";

/** A row of units is as many bytes long as it is luma samples wide. @inline */
function fillUnits(x: i32, y: i32, width: i32, height: i32, unit: i32): void {
  const stride = Picture.unitStride;
  const units = i32x4.splat(unit);
  let row = unitAddress(x, y);
  const end = row + <usize> (height >> 2) * stride;
  if (width >= 16) {
    const last = <usize> width - 16;
    do {
      for (let i: usize = 0; i < last; i += 16) v128.store(row + i, units);
      v128.store(row + last, units);
    } while ((row += stride) < end);
  } else if (width >= 8) {
    do {
      v128.store64_lane(row, units, 0);
      store<i32>(row + width - 4, unit);
    } while ((row += stride) < end);
  } else {
    do store<i32>(row, unit); while ((row += stride) < end);
  }
}

/** Adds a prediction block of the current coding unit. The caller sets its motion or mode. */
export function addBlock(x: i32, y: i32, width: i32, height: i32, flags: i32): usize {
  const index = Parser.blockCount++;
  const block = blockAt(index);
  setWord(block, b.BLOCK_POSITION, x | y << 16);
  const size = width | height << b.SHAPE_HEIGHT_SHIFT;
  const qp = (Group.qp & 0xff) << b.SHAPE_QP_SHIFT;
  setWord(block, b.BLOCK_SHAPE, size | qp | (flags | (Cu.log2Size - 3)) << b.SHAPE_FLAGS_SHIFT);
  fillUnits(x, y, width, height, index << b.UNIT_BLOCK_SHIFT | Cu.unitFlags);
  return block;
}

/** @inline */
export function setMotion(block: usize, vector0: i32, vector1: i32, references: i32): void {
  setWord(block, b.BLOCK_VECTORS, vector0);
  setWord(block, b.BLOCK_VECTORS + 1, vector1);
  setWord(block, b.BLOCK_REFERENCES, references);
}

/** The BLOCK_ flags. @inline */
export function blockFlags(block: usize): i32 {
  return load<u8>(block, b.BLOCK_SHAPE * 4 + b.SHAPE_FLAGS_SHIFT / 8);
}

/** Gives the current coding unit's blocks the QP that was coded after them. */
export function updateBlockQps(): void {
  for (let index = Cu.firstBlock; index < Parser.blockCount; index++) {
    store<i8>(blockAt(index), Group.qp, b.BLOCK_SHAPE * 4 + b.SHAPE_QP_SHIFT / 8);
  }
}

/** The UNIT_EDGES_ bits of a transform block. @inline */
export function edgeGrids(log2Size: i32): i32 {
  return b.UNIT_EDGES_32 | (log2Size <= 4 ? b.UNIT_EDGES_16 : 0) | (log2Size <= 3 ? b.UNIT_EDGES_8 : 0);
}

/** Marks the edges of a luma transform block for deblocking. */
export function markEdges(x: i32, y: i32, log2Size: i32): void {
  const grids = edgeGrids(log2Size);
  if ((Cu.unitFlags & grids) == grids) return;
  const stride = Picture.unitStride;
  const size = <usize> 1 << log2Size;
  const bits = i32x4.splat(grids);
  let row = unitAddress(x, y);
  for (const end = row + (size >> 2) * stride; row < end; row += stride) {
    if (size == 4) store<i32>(row, load<i32>(row) | grids);
    else if (size == 8) v128.store64_lane(row, v128.or(v128.load64_zero(row), bits), 0);
    else for (let i: usize = 0; i < size; i += 16) v128.store(row + i, v128.or(v128.load(row + i), bits));
  }
}

/** Adds a transform block, which owns the coefficients from `firstCoefficient` on. @inline */
export function addTransform(x: i32, y: i32, flags: i32, neighbours: i32, firstCoefficient: usize): void {
  const transform = Parser.nextTransform;
  Parser.nextTransform = transform + TRANSFORM_BYTES;
  setWord(transform, t.TRANSFORM_POSITION, x | y << 16);
  setWord(transform, t.TRANSFORM_FLAGS, flags);
  setWord(transform, t.TRANSFORM_NEIGHBOURS, neighbours);
  setWord(transform, t.TRANSFORM_FIRST_COEFFICIENT, <i32> ((firstCoefficient - Parser.coefficients) >> 2));
  setWord(transform, t.TRANSFORM_COEFFICIENT_COUNT, <i32> ((Parser.nextCoefficient - firstCoefficient) >> 2));
  setWord(transform, t.TRANSFORM_RESIDUAL, Parser.residualSamples);
  Parser.residualSamples += residualArea(flags);
}
