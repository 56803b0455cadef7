/** One block: what all kinds of block read first, and the order of the rest (sections 5.11.5 to 5.11.20). */

import { MAX_LEVEL } from "../../../common/kernels/edges/map_layout.ts";
import { clip3, setWord, word } from "../../../common/kernels/words.ts";
import { BLOCK_QUANTISER, FLAG_INTER, FLAG_SKIP, FLAG_SKIP_MODE, FRAME_COPIES_BLOCKS } from "../../layout/control.ts";
import {
  FAULT_BLOCK_SHAPE,
  SEGMENT_MOVES_GLOBALLY,
  SEGMENT_QUANTISER,
  SEGMENT_REFERENCE,
  SEGMENT_SKIPS,
  SETUP_CDEF_BITS,
  SETUP_HAS_DELTA_FOR_EACH_LEVEL,
  SETUP_HAS_SEGMENTS,
  SETUP_IS_INTRA,
  SETUP_LEVEL_DELTA_SHIFT,
  SETUP_QUANTISER_DELTA_SHIFT,
  SETUP_SAVES_MOTION,
  SETUP_SEGMENT_BEFORE_SKIP,
  SETUP_SKIP_MODE_REFERENCES,
} from "../../layout/setup.ts";
import { chromaShiftX, chromaShiftY, frameSection, planes, superblockLog2 } from "../geometry.ts";
import { CDF_DELTA_LF, CDF_DELTA_Q, CDF_INTRABC, CDF_IS_INTER, CDF_SKIP, CDF_SKIP_MODE } from "../tables/cdf_layout.ts";
import { readCdef } from "./areas.ts";
import { readInterModes } from "./inter_modes.ts";
import { readIntraModes } from "./intra_modes.ts";
import { saveMotion } from "./motion_field.ts";
import {
  above,
  addFlags,
  block,
  enterInGrid,
  flagOf,
  heightLog2,
  left,
  neighboursWith,
  NO_BLOCK,
  segment,
  setField,
  startBlock,
  widthLog2,
} from "./neighbours.ts";
import { readResidual } from "./residual.ts";
import { readSegmentId } from "./segments.ts";
import { readFlag, readLiteral, readOfFour } from "./symbols.ts";
import { cdfs, isTileLost, loseTile, setting, STATE_LEVEL_DELTAS, STATE_QUANTISER, tileState } from "./tile.ts";
import { readTransformSizes } from "./transform_sizes.ts";
import { readBlockCopy } from "./vectors.ts";

/** ReadDeltas. */
let readsDeltas = false;

export function expectDeltas(): void {
  readsDeltas = setting(SETUP_QUANTISER_DELTA_SHIFT) >= 0;
}

/** delta_q_abs or delta_lf_abs, with the bits and the sign that follow. */
function readDelta(cdf: usize): i32 {
  let size = readOfFour(cdf);
  if (size == 3) {
    const bits = readLiteral(3) + 1;
    size = readLiteral(bits) + (1 << bits) + 1;
  }
  return size && readLiteral(1) ? -size : size;
}

function readDeltas(): void {
  readsDeltas = false;
  if (widthLog2 == superblockLog2 && heightLog2 == superblockLog2 && flagOf(block, FLAG_SKIP)) return;
  const step = readDelta(cdfs + CDF_DELTA_Q) << setting(SETUP_QUANTISER_DELTA_SHIFT);
  if (step) store<i32>(tileState, clip3(1, 255, load<i32>(tileState, STATE_QUANTISER) + step), STATE_QUANTISER);

  const shift = setting(SETUP_LEVEL_DELTA_SHIFT), deltas = tileState + STATE_LEVEL_DELTAS;
  if (shift < 0) return;
  const isEach = setting(SETUP_HAS_DELTA_FOR_EACH_LEVEL);
  for (let i = 0; i <= isEach * planes; i++) {
    const delta = readDelta(cdfs + CDF_DELTA_LF + 8 * (isEach + i)) << shift;
    setWord(deltas, i, clip3(-MAX_LEVEL, MAX_LEVEL, word(deltas, i) + delta));
  }
  if (!isEach) v128.store(deltas, v128.load32_splat(deltas));
}

/** Whether the segment settles the block's reference or mode. @inline */
function isSteered(): bool {
  return (~word(segment, SEGMENT_REFERENCE) | word(segment, SEGMENT_SKIPS) | word(segment, SEGMENT_MOVES_GLOBALLY)) !=
    0;
}

/** @inline */
function readSkip(): void {
  const mayUseSkipMode = setting(SETUP_SKIP_MODE_REFERENCES) && min(widthLog2, heightLog2) > 0 && !isSteered();
  if (mayUseSkipMode && readFlag(CDF_SKIP_MODE, neighboursWith(FLAG_SKIP_MODE))) addFlags(FLAG_SKIP_MODE | FLAG_SKIP);
  else addFlags(FLAG_SKIP * (word(segment, SEGMENT_SKIPS) ? 1 : readFlag(CDF_SKIP, neighboursWith(FLAG_SKIP))));
}

/** @inline */
function readIsInter(): bool {
  if (flagOf(block, FLAG_SKIP_MODE)) return true;
  if (word(segment, SEGMENT_REFERENCE) >= 0) return word(segment, SEGMENT_REFERENCE) > 0;
  if (word(segment, SEGMENT_MOVES_GLOBALLY)) return true;
  const known = <i32> (above != NO_BLOCK) + <i32> (left != NO_BLOCK), intra = known - neighboursWith(FLAG_INTER);
  return readFlag(CDF_IS_INTER, select(intra + (intra >> 1), 2 * intra, known == 2)) != 0;
}

export function readBlock(x: i32, y: i32, width: i32, height: i32): void {
  // 4:2:2 has no chroma blocks for these.
  if (chromaShiftX > chromaShiftY && height > width) loseTile(FAULT_BLOCK_SHAPE);
  if (isTileLost()) return;
  startBlock(x, y, width, height);
  const hasSegments = setting(SETUP_HAS_SEGMENTS), isSegmentFirst = setting(SETUP_SEGMENT_BEFORE_SKIP);
  if (hasSegments && isSegmentFirst) readSegmentId();
  readSkip();
  if (hasSegments && !isSegmentFirst) readSegmentId();
  if (!flagOf(block, FLAG_SKIP) && setting(SETUP_CDEF_BITS) >= 0) readCdef();
  if (readsDeltas) readDeltas();
  setField(BLOCK_QUANTISER, clip3(0, 255, load<i32>(tileState, STATE_QUANTISER) + word(segment, SEGMENT_QUANTISER)));

  if (!setting(SETUP_IS_INTRA)) {
    if (readIsInter()) readInterModes();
    else readIntraModes();
    if (setting(SETUP_SAVES_MOTION)) saveMotion();
  } else if (word(frameSection, FRAME_COPIES_BLOCKS) && readFlag(CDF_INTRABC, 0)) readBlockCopy();
  else readIntraModes();

  readTransformSizes();
  readResidual();
  enterInGrid();
}
