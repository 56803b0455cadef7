/** Walks the transform blocks of a block (VP9 specification, section 6.4.23), and writes their records. */

import { bitField, setWord, word } from "../../../common/kernels/words.ts";
import {
  HAS_ABOVE,
  HAS_ABOVE_RIGHT,
  HAS_LEFT,
  KIND_COUNT,
  KIND_MODE,
  KIND_NEIGHBOURS,
  KIND_PLANE,
  KIND_SEGMENT,
  KIND_SIZE,
  KIND_TYPE,
  MODES_CHROMA_TRANSFORM_SIZE,
  MODES_SEGMENT,
  MODES_SKIP,
  MODES_TRANSFORM_SIZE,
  NOT_INTRA,
  SUPERBLOCK_CELLS,
  SUPERBLOCK_UNITS,
  TRANSFORM_FIRST_COEFFICIENT,
  TRANSFORM_FIRST_RESIDUAL,
  TRANSFORM_KIND,
  TRANSFORM_PLACE,
  TYPE_LOSSLESS,
} from "../../layout/control.ts";
import { SETUP_LOSSLESS } from "../../layout/setup.ts";
import {
  cellColumns,
  cellRows,
  chromaShiftX,
  chromaShiftY,
  heightLog2Of,
  isInter,
  pair,
  shiftXOf,
  shiftYOf,
  TRANSFORM_BYTES,
  widthLog2Of,
} from "../geometry.ts";
import { TRANSFORM_TYPES } from "../tables/modes.ts";
import { quarterOf, tileStart } from "./cells.ts";
import { setup } from "./frame_setup.ts";
import { COEFFICIENT_SET_BYTES, COUNT_SCALE, PROB_COEFFICIENTS } from "./probability_layout.ts";
import { counts } from "./symbols.ts";
import { readTokens } from "./tokens.ts";

/** Whether the last transform block in each column or row of units of the superblock had tokens; 16 bits a plane. */
export let codedAbove: u64 = 0;
export let codedLeft: u64 = 0;

/** Where the next transform record goes, and how many coefficients and residual values came before it. */
export let nextTransform: usize = 0;
export let coefficientCount = 0;
export let residualCount = 0;
let coefficients: usize = 0;

export function setCodedContexts(above: u64, left: u64): void {
  codedAbove = above;
  codedLeft = left;
}

export function useCoefficientSection(address: usize): void {
  coefficients = address;
}

export function seekTransforms(transform: usize, coefficientsBefore: i32, residualBefore: i32): void {
  nextTransform = transform;
  coefficientCount = coefficientsBefore;
  residualCount = residualBefore;
}

/** @inline */
function bitRun(first: i32, length: i32): u64 {
  return <u64> ((1 << length) - 1) << first;
}

/** The context bits of all planes along one side of a block. @inline */
function sideBits(cell: i32, sizeLog2: i32, chromaShift: i32): u64 {
  const first = 2 * (cell & (SUPERBLOCK_CELLS - 1)), units = max(2, 1 << sizeLog2);
  const chroma = bitRun(first >> chromaShift, units >> chromaShift);
  return bitRun(first, units) | chroma << SUPERBLOCK_UNITS | chroma << 2 * SUPERBLOCK_UNITS;
}

/** @inline */
function readPlane(block: usize, modes: i32, column: i32, row: i32, plane: i32): void {
  const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
  const size = bitField(modes, plane ? MODES_CHROMA_TRANSFORM_SIZE : MODES_TRANSFORM_SIZE, 2), step = 1 << size;
  const inter = isInter(modes), skip = bitField(modes, MODES_SKIP, 1);
  // All in units of this plane.
  const left = 2 * column >> shiftX, top = 2 * row >> shiftY;
  const width = max(2, 1 << widthLog2Of(modes)) >> shiftX, height = max(2, 1 << heightLog2Of(modes)) >> shiftY;
  const columns = min(width, (2 * cellColumns >> shiftX) - left), rows = min(height, (2 * cellRows >> shiftY) - top);
  const aboveBit = plane * SUPERBLOCK_UNITS + (left & ((SUPERBLOCK_UNITS >> shiftX) - 1));
  const leftBit = plane * SUPERBLOCK_UNITS + (top & ((SUPERBLOCK_UNITS >> shiftY) - 1));
  const aboveInside = bitRun(aboveBit, columns), leftInside = bitRun(leftBit, rows);
  const setIndex = 4 * size + 2 * <i32> (plane > 0) + <i32> inter;
  const set = counts + (PROB_COEFFICIENTS + setIndex * COEFFICIENT_SET_BYTES) * COUNT_SCALE;
  const usualType = word(setup, SETUP_LOSSLESS) ? TYPE_LOSSLESS : 0;
  const typeFollowsMode = !inter && plane == 0 && size < 3 && usualType == 0;
  const common = plane << KIND_PLANE | size << KIND_SIZE | bitField(modes, MODES_SEGMENT, 3) << KIND_SEGMENT;

  for (let y = 0; y < rows; y += step) {
    const leftBits = bitRun(leftBit + y, step);
    for (let x = 0; x < columns; x += step) {
      let mode = NOT_INTRA, neighbours = 0;
      if (!inter) {
        mode = load<i32>(quarterOf(block, (y & 1) << 1 | (x & 1)) + (plane ? 4 : 0));
        neighbours = select(HAS_LEFT, 0, x | <i32> (column > tileStart)) | select(HAS_ABOVE, 0, y | row) |
          select(HAS_ABOVE_RIGHT, 0, x + step < width);
      }
      const type = typeFollowsMode ? <i32> load<u8>(TRANSFORM_TYPES + mode) : usualType;
      let count = 0;
      if (!skip) {
        const aboveBits = bitRun(aboveBit + x, step);
        const context = <i32> ((codedAbove & aboveBits) != 0) + <i32> ((codedLeft & leftBits) != 0);
        const start = coefficients + (<usize> coefficientCount << 2);
        count = <i32> ((readTokens(start, set, context, size, type) - start) >> 2);
        const coded = -<u64> (count != 0);
        codedAbove = (codedAbove & ~aboveBits) | (aboveBits & aboveInside & coded);
        codedLeft = (codedLeft & ~leftBits) | (leftBits & leftInside & coded);
        if (inter && count == 0) continue;
      }
      const record = nextTransform;
      setWord(record, TRANSFORM_PLACE, pair(4 * (left + x), 4 * (top + y)));
      setWord(
        record,
        TRANSFORM_KIND,
        common | type << KIND_TYPE | mode << KIND_MODE | neighbours << KIND_NEIGHBOURS | count << KIND_COUNT,
      );
      setWord(record, TRANSFORM_FIRST_COEFFICIENT, coefficientCount);
      setWord(record, TRANSFORM_FIRST_RESIDUAL, residualCount);
      nextTransform = record + TRANSFORM_BYTES;
      coefficientCount += count;
      residualCount += select(16 << 2 * size, 0, count);
    }
  }
}

/** @inline */
export function readResidual(block: usize, modes: i32, column: i32, row: i32): void {
  if (bitField(modes, MODES_SKIP, 1)) {
    codedAbove &= ~sideBits(column, widthLog2Of(modes), chromaShiftX);
    codedLeft &= ~sideBits(row, heightLog2Of(modes), chromaShiftY);
    if (isInter(modes)) return;
  }
  // Luma has a copy of its own, whose branches are guessed apart from chroma's.
  readPlane(block, modes, column, row, 0);
  for (let plane = 1; plane < 3; plane++) readPlane(block, modes, column, row, plane);
}
