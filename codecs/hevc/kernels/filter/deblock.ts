/**
 * The `deblock` stage (8.7.2): walks a band in strips of eight luma rows, and in each filters the vertical edges and
 * then the horizontal edge at its top.
 */

import { copyRows, planeStride, sampleAt } from "../../../common/kernels/frame.ts";
import { section } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import { UNIT_EDGES_16, UNIT_EDGES_32, UNIT_EDGES_8, UNIT_UNFILTERED } from "../../layout/blocks.ts";
import { CTU_SLICE } from "../../layout/ctus.ts";
import {
  DEBLOCK_LAG_ROWS,
  PARAMETER_CB_QP_OFFSET,
  PARAMETER_CR_QP_OFFSET,
  TOOL_DEBLOCKING,
} from "../../layout/parameters.ts";
import { SECTION_PARAMETERS } from "../../layout/sections.ts";
import { SLICE_BETA_OFFSET, SLICE_DEBLOCKS, SLICE_FLAGS, SLICE_TC_OFFSET } from "../../layout/slices.ts";
import { chromaQp } from "../chroma_qp.ts";
import { blockOf, blockQp, ctuAt, filtersAcross, hasWideSamples, Picture, selectPicture } from "../current.ts";
import { shiftXOf, shiftYOf, sliceAt, unitAddress } from "../current.ts";
import { EDGE_COPY, Scratch } from "../scratch.ts";
import { filterHorizontalChromaEdge, filterVerticalChromaEdge } from "./chroma_edge.ts";
import { filterHorizontalLumaEdge, filterVerticalLumaEdge } from "./luma_edge.ts";
import { betaFor, boundaryStrength, edgeCandidates, gridOf, INTRA_STRENGTH, tcFor } from "./strength.ts";

/** Saves or restores the 8x8 luma area at (x, y) in all planes: the side of an edge that must not change. */
function copySide<T>(frame: usize, x: i32, y: i32, restores: bool): void {
  for (let plane = 0; plane < Picture.planes; plane++) {
    const samples = sampleAt<T>(frame, plane, x >> shiftXOf(plane), y >> shiftYOf(plane));
    const copy = Scratch.base + EDGE_COPY + plane * 8 * 16;
    const rowBytes = (8 >> shiftXOf(plane)) * sizeof<T>(), rows = 8 >> shiftYOf(plane);
    if (restores) copyRows(samples, planeStride(frame, plane), copy, 16, rowBytes, rows);
    else copyRows(copy, 16, samples, planeStride(frame, plane), rowBytes, rows);
  }
}

/** 8.7.2.5.5. Chroma edges lie on a grid of eight of their own samples. @inline */
function filterChroma<T>(frame: usize, x: i32, y: i32, isVertical: bool, qp: i32, tcOffset: i32): void {
  x >>= Picture.chromaShiftX;
  y >>= Picture.chromaShiftY;
  if ((isVertical ? x : y) & 7 || Picture.planes == 1) return;
  const parameters = section(Picture.descriptor, SECTION_PARAMETERS), depth = Picture.chromaDepth;
  const cbTc = tcFor(chromaQp(qp + word(parameters, PARAMETER_CB_QP_OFFSET)) + tcOffset, INTRA_STRENGTH, depth);
  const crTc = tcFor(chromaQp(qp + word(parameters, PARAMETER_CR_QP_OFFSET)) + tcOffset, INTRA_STRENGTH, depth);
  const cb = sampleAt<T>(frame, 1, x, y), cr = sampleAt<T>(frame, 2, x, y), stride = planeStride(frame, 1);
  for (let along = 0; along < 8 >> (isVertical ? Picture.chromaShiftY : Picture.chromaShiftX); along += 4) {
    const offset = <usize> along * (isVertical ? stride : sizeof<T>());
    if (isVertical) filterVerticalChromaEdge<T>(cb + offset, cr + offset, stride, cbTc, crTc, depth);
    else filterHorizontalChromaEdge<T>(cb + offset, cr + offset, stride, cbTc, crTc, depth);
  }
}

/** The left or top edge of the 8x8 luma area at (x, y). Each side lies in one coding unit. @inline */
function deblockEdge<T>(frame: usize, x: i32, y: i32, isVertical: bool, slice: usize): void {
  const units = unitAddress(x, y);
  const across: usize = isVertical ? 4 : Picture.unitStride, along: usize = isVertical ? Picture.unitStride : 4;
  const p = load<i32>(units - across), q = load<i32>(units);
  const nextP = load<i32>(units + along - across), nextQ = load<i32>(units + along);
  const grid = gridOf(isVertical ? x : y);
  const first = boundaryStrength(p, q, grid);
  const second = (p ^ nextP) | (q ^ nextQ) ? boundaryStrength(nextP, nextQ, grid) : first;
  if (!(first | second) || p & q & UNIT_UNFILTERED) return;

  const keepsSide = ((p | q) & UNIT_UNFILTERED) != 0;
  const keptX = isVertical && p & UNIT_UNFILTERED ? x - 8 : x, keptY = !isVertical && p & UNIT_UNFILTERED ? y - 8 : y;
  if (keepsSide) copySide<T>(frame, keptX, keptY, false);
  const qp = (blockQp(blockOf(p)) + blockQp(blockOf(q)) + 1) >> 1;
  const tcOffset = word(slice, SLICE_TC_OFFSET), depth = sizeof<T>() == 1 ? 8 : Picture.lumaDepth;
  const tc = tcFor(qp + tcOffset, first | second, depth);
  const beta = betaFor(qp + word(slice, SLICE_BETA_OFFSET), depth);
  const firstTc = select<i32>(tc, 0, first), secondTc = select<i32>(tc, 0, second);
  const edge = sampleAt<T>(frame, 0, x, y), stride = planeStride(frame, 0);
  if (isVertical) filterVerticalLumaEdge<T>(edge, stride, firstTc, secondTc, beta, depth);
  else filterHorizontalLumaEdge<T>(edge, stride, firstTc, secondTc, beta, depth);
  if (first == INTRA_STRENGTH) filterChroma<T>(frame, x, y, isVertical, qp, tcOffset);
  if (keepsSide) copySide<T>(frame, keptX, keptY, true);
}

/** The UNIT_EDGES_ bit of each vertical edge from a multiple of 32 on. */
const COLUMN_GRIDS: usize = memory.data<i32>([UNIT_EDGES_32, UNIT_EDGES_8, UNIT_EDGES_16, UNIT_EDGES_8, 0, 0], 16);

/** For the left edges of every other one of eight units in a row. @inline */
function columnCandidates(units: usize, grids: v128): v128 {
  const a = v128.load(units - 4), b = v128.load(units + 12);
  return edgeCandidates(v128.shuffle<u32>(a, b, 0, 2, 4, 6), v128.shuffle<u32>(a, b, 1, 3, 5, 7), grids);
}

/** A bit for each eight luma samples from `left` on, set where their left or top edge may need filtering. @inline */
function findEdges(left: i32, right: i32, y: i32, isVertical: bool): i32 {
  const stride = Picture.unitStride;
  let edges = 0;
  const grids = isVertical ? v128.load(COLUMN_GRIDS + (left >> 1 & 8)) : i32x4.splat(gridOf(y));
  for (let x = left, units = unitAddress(x, y); x < right; x += 32, units += 32) {
    let candidates: v128;
    if (isVertical) candidates = v128.or(columnCandidates(units, grids), columnCandidates(units + stride, grids));
    else {
      const first = edgeCandidates(v128.load(units - stride), v128.load(units), grids);
      const second = edgeCandidates(v128.load(units - stride, 16), v128.load(units, 16), grids);
      // Packing with signed saturation keeps what is not zero so.
      candidates = i16x8.narrow_i32x4_s(first, second);
    }
    edges |= (i32x4.bitmask(i32x4.eq(candidates, i32x4.splat(0))) ^ 15) << ((x - left) >> 3);
  }
  return edges & ((1 << ((right - left) >> 3)) - 1);
}

/** @inline */
function deblockStrip<T>(frame: usize, y: i32, isVertical: bool): void {
  const size = 1 << Picture.log2CtuSize, row = y >> Picture.log2CtuSize;
  for (let column = 0, left = 0; left < Picture.width; column++, left += size) {
    const ctu = ctuAt(column, row), slice = sliceAt(word(ctu, CTU_SLICE));
    if (!(word(slice, SLICE_FLAGS) & SLICE_DEBLOCKS)) continue;
    if (!isVertical && (y & (size - 1)) == 0 && !filtersAcross(ctu, ctuAt(column, row - 1))) continue;
    let edges = findEdges(left, min(left + size, Picture.width), y, isVertical);
    if (isVertical && (column == 0 || !filtersAcross(ctu, ctuAt(column - 1, row)))) edges &= ~1;
    for (; edges; edges &= edges - 1) deblockEdge<T>(frame, left + 8 * ctz(edges), y, isVertical, slice);
  }
}

function deblockVerticalEdges<T>(frame: usize, y: i32): void {
  deblockStrip<T>(frame, y, true);
}

function deblockHorizontalEdges<T>(frame: usize, y: i32): void {
  deblockStrip<T>(frame, y, false);
}

function deblockRows<T>(frame: usize, top: i32, bottom: i32): void {
  for (let y = top; y < bottom; y += 8) {
    deblockVerticalEdges<T>(frame, y);
    if (y > 0) deblockHorizontalEdges<T>(frame, y);
  }
}

export function deblock(picture: usize, frame: usize, band: i32, _filter: i32): void {
  selectPicture(picture);
  if (!(Picture.tools & TOOL_DEBLOCKING)) return;
  const top = max(0, (band << Picture.log2CtuSize) - DEBLOCK_LAG_ROWS);
  const bottom = band == Picture.heightInCtus - 1
    ? Picture.height
    : ((band + 1) << Picture.log2CtuSize) - DEBLOCK_LAG_ROWS;
  if (hasWideSamples()) deblockRows<u16>(frame, top, bottom);
  else deblockRows<u8>(frame, top, bottom);
}
