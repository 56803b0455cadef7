/**
 * The `sao` stage (8.7.3), in place. SAO compares samples as deblocking left them, so a block's result waits in
 * scratch memory until its right neighbour is done, and the last row of each stripe is saved for the one below.
 */

import { PICTURE_LINE_BUFFER } from "../../../common/kernels/descriptors.ts";
import { copyBytes, copyRows, planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { bitField, word, wordAt } from "../../../common/kernels/words.ts";
import { UNIT_UNFILTERED } from "../../layout/blocks.ts";
import * as c from "../../layout/ctus.ts";
import { SAO_LAG_ROWS, TOOL_SAO, TOOL_UNFILTERED_BLOCKS } from "../../layout/parameters.ts";
import {
  ctuAt,
  depthOf,
  filtersAcross,
  hasWideSamples,
  Picture,
  selectPicture,
  shiftXOf,
  shiftYOf,
  unitAt,
} from "../current.ts";
import { SAO_BLOCK_BYTES, SAO_BLOCKS, SAO_STRIDE, Scratch } from "../scratch.ts";
import { applyBandOffsets, applyEdgeOffsets } from "./sao_samples.ts";

/** By SaoEoClass: the step to the later neighbour, across and down (table 8-13). */
const EDGE_STEPS: usize = memory.data<i8>([1, 0, 0, 1, 1, 1, -1, 1]);

/** The rows of one plane, within one row of coding tree units, that are being filtered, and the block among them. */
class Stripe {
  static plane: i32 = 0;
  static ctuRow: i32 = 0;
  static top: i32 = 0;
  static rows: i32 = 0;
  /** Whether its first and last rows are those of the coding tree units. */
  static atTop: bool = false;
  static atBottom: bool = false;
  static stride: usize = 0;
  static column: i32 = 0;
  static width: i32 = 0;
  static samples: usize = 0;
  static result: usize = 0;
}

/** Takes back the offsets of a part of the block. */
function restore<T>(x: i32, y: i32, width: i32, height: i32): void {
  const to = Stripe.result + y * SAO_STRIDE + x * sizeof<T>();
  copyRows(
    to,
    SAO_STRIDE,
    Stripe.samples + y * Stripe.stride + x * sizeof<T>(),
    Stripe.stride,
    width * sizeof<T>(),
    height,
  );
}

/** @inline */
function mayLookInto(across: i32, down: i32): bool {
  const column = Stripe.column + across, row = Stripe.ctuRow + down;
  return <u32> column < <u32> Picture.widthInCtus && <u32> row < <u32> Picture.heightInCtus &&
    filtersAcross(ctuAt(Stripe.column, Stripe.ctuRow), ctuAt(column, row));
}

/** Restores the samples whose neighbour at a step lies outside the picture, or in a slice or tile that is closed. */
function restoreBorders<T>(stepX: i32, stepY: i32): void {
  const leavesRows = stepY < 0 ? Stripe.atTop : stepY > 0 && Stripe.atBottom;
  const edgeX = stepX < 0 ? 0 : Stripe.width - 1, edgeY = stepY < 0 ? 0 : Stripe.rows - 1;
  if (stepX != 0 && !mayLookInto(stepX, 0)) {
    restore<T>(edgeX, <i32> (leavesRows && stepY < 0), 1, Stripe.rows - <i32> leavesRows);
  }
  if (!leavesRows) return;
  if (!mayLookInto(0, stepY)) restore<T>(<i32> (stepX < 0), edgeY, Stripe.width - abs(stepX), 1);
  if (stepX != 0 && !mayLookInto(stepX, stepY)) restore<T>(edgeX, edgeY, 1, 1);
}

function restoreUnfilteredUnits<T>(left: i32): void {
  const shiftX = shiftXOf(Stripe.plane), shiftY = shiftYOf(Stripe.plane);
  for (let y = 0; y < Stripe.rows; y += 4 >> shiftY) {
    for (let x = 0; x < Stripe.width; x += 8 >> shiftX) {
      if (unitAt((left + x) << shiftX, (Stripe.top + y) << shiftY) & UNIT_UNFILTERED) {
        restore<T>(x, y, 8 >> shiftX, 4 >> shiftY);
      }
    }
  }
}

/** @param above The saved row above the block. */
function offsetBlock<T>(parameters: usize, above: usize): void {
  const mode = word(parameters, c.SAO_MODE), offsets = word(parameters, c.SAO_OFFSETS);
  const kind = bitField(mode, c.SAO_CLASS_SHIFT, 8), depth = depthOf(Stripe.plane);
  const samples = Stripe.samples, stride = Stripe.stride, rowBytes = Stripe.width * sizeof<T>();
  if ((mode & 0xff) == c.SAO_BAND) {
    applyBandOffsets<T>(Stripe.result, samples, stride, rowBytes, Stripe.rows, kind, offsets, depth);
    return;
  }
  const stepX = <i32> load<i8>(EDGE_STEPS + 2 * kind), stepY = <i32> load<i8>(EDGE_STEPS + 2 * kind, 1);
  const firstBefore = (stepY ? above : samples) - stepX * sizeof<T>();
  // There may be no memory below the last row of the picture, which stays as it is anyway.
  const rows = Stripe.rows - <i32> (stepY != 0 && Stripe.atBottom && Stripe.ctuRow == Picture.heightInCtus - 1);
  applyEdgeOffsets<T>(
    Stripe.result,
    samples,
    stride,
    rowBytes,
    rows,
    firstBefore,
    stepY * stride + stepX * sizeof<T>(),
    offsets,
    depth,
  );
  restoreBorders<T>(-stepX, -stepY);
  restoreBorders<T>(stepX, stepY);
}

/** Two rows of the line buffer a plane, which stripes use in turn, with a spare row before each. @inline */
function savedRow<T>(plane: i32, turn: i32): usize {
  const rowBytes = <usize> ((Picture.width + 63) & ~63) * sizeof<T>();
  return <usize> word(Picture.descriptor, PICTURE_LINE_BUFFER) + (4 * plane + 2 * turn + 1) * rowBytes;
}

function offsetStripe<T>(frame: usize, plane: i32, top: i32, bottom: i32, turn: i32): void {
  const ctuMask = (1 << Picture.log2CtuSize) - 1;
  const planeWidth = Picture.width >> shiftXOf(plane), blockWidth = (ctuMask + 1) >> shiftXOf(plane);
  const stride = Stripe.stride = planeStride(frame, plane);
  const rows = Stripe.rows = (bottom - top) >> shiftYOf(plane);
  Stripe.plane = plane;
  Stripe.ctuRow = top >> Picture.log2CtuSize;
  Stripe.top = top >> shiftYOf(plane);
  Stripe.atTop = (top & ctuMask) == 0;
  Stripe.atBottom = (bottom & ctuMask) == 0 || bottom == Picture.height;
  const start = sampleAt<T>(frame, plane, 0, Stripe.top);
  copyBytes(savedRow<T>(plane, turn ^ 1), start + (rows - 1) * stride, planeWidth * sizeof<T>());

  let waitingResult: usize = 0, waitingSamples: usize = 0, waitingBytes: usize = 0;
  for (let column = 0, left = 0; column <= Picture.widthInCtus; column++, left += blockWidth) {
    const parameters = wordAt(ctuAt(column, Stripe.ctuRow), c.CTU_SAO + plane * c.SAO_WORDS);
    const isOn = left < planeWidth && word(parameters, c.SAO_MODE) != c.SAO_OFF && word(parameters, c.SAO_OFFSETS) != 0;
    if (isOn) {
      Stripe.column = column;
      Stripe.width = min(blockWidth, planeWidth - left);
      Stripe.samples = start + left * sizeof<T>();
      Stripe.result = Scratch.base + SAO_BLOCKS + (column & 1) * SAO_BLOCK_BYTES;
      offsetBlock<T>(parameters, savedRow<T>(plane, turn) + left * sizeof<T>());
      if (Picture.tools & TOOL_UNFILTERED_BLOCKS) restoreUnfilteredUnits<T>(left);
    }
    if (waitingResult) copyRows(waitingSamples, stride, waitingResult, SAO_STRIDE, waitingBytes, rows);
    waitingResult = isOn ? Stripe.result : 0;
    waitingSamples = Stripe.samples;
    waitingBytes = Stripe.width * sizeof<T>();
  }
}

function offsetBand<T>(frame: usize, band: i32): void {
  const top = band << Picture.log2CtuSize;
  const bottom = band == Picture.heightInCtus - 1 ? Picture.height : top + (1 << Picture.log2CtuSize) - SAO_LAG_ROWS;
  for (let plane = 0; plane < Picture.planes; plane++) {
    if (band > 0) offsetStripe<T>(frame, plane, top - SAO_LAG_ROWS, top, 0);
    offsetStripe<T>(frame, plane, top, bottom, 1);
  }
}

export function sao(picture: usize, frame: usize, band: i32): void {
  selectPicture(picture);
  if (!(Picture.tools & TOOL_SAO)) return;
  if (hasWideSamples()) offsetBand<u16>(frame, band);
  else offsetBand<u8>(frame, band);
}
