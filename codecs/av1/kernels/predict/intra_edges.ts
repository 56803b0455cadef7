/** AboveRow and LeftCol as 16-bit values (section 7.11.2.1), and their filters (sections 7.11.2.9 to 7.11.2.12). */

import { loadSamples8, maximaFor, packSamples, splat16, zipHigh16, zipLow16 } from "../../../common/kernels/lanes.ts";
import { INTRA_HAS_ABOVE, INTRA_HAS_LEFT } from "../../layout/control.ts";
import { bitDepth } from "../geometry.ts";
import { choose, sampleOf, spanMask, timesQ15 } from "../lanes.ts";
import { scratch, SCRATCH_ABOVE, SCRATCH_EDGE_COPY, SCRATCH_LEFT } from "../scratch.ts";

/** The outer, next and middle tap of Intra_Edge_Kernel, by strength from 1. */
const EDGE_KERNELS = memory.data<i16>([0, 4, 8, 0, 5, 6, 2, 4, 4]);

/** @inline */
export function aboveRow(): usize {
  return scratch + SCRATCH_ABOVE;
}

/** @inline */
export function leftColumn(): usize {
  return scratch + SCRATCH_LEFT;
}

/** @inline */
export function edgeAt(edge: usize, index: i32): i32 {
  return <i32> load<u16>(edge + 2 * index);
}

/** Sets the entries from `first` to `end`, and up to seven more. @inline */
export function fillEdge(edge: usize, first: i32, end: i32, value: i32): void {
  for (; first < end; first += 8) v128.store(edge + 2 * first, splat16(value));
}

/**
 * Gathers `across` samples above a block and `down` to its left.
 *
 * @param above The address of the sample above the first, which is `at`.
 * @param columns How many of those above are decoded and in the picture, if any are.
 * @param rows The same to the left. A multiple of 4.
 * @inline
 */
export function gatherEdges<T>(
  at: usize,
  above: usize,
  stride: usize,
  flags: i32,
  across: i32,
  down: i32,
  columns: i32,
  rows: i32,
): void {
  const up = aboveRow(), side = leftColumn(), middle = 1 << (bitDepth - 1);
  const hasAbove = flags & INTRA_HAS_ABOVE, hasLeft = flags & INTRA_HAS_LEFT;
  let corner = middle;
  if (hasAbove | hasLeft) corner = sampleOf<T>(select(above, at, hasAbove) - select(sizeof<T>(), 0, hasLeft));
  store<u16>(up - 2, corner);
  store<u16>(side - 2, corner);
  if (hasAbove) {
    const count = min(across, columns);
    for (let x = 0; x < count; x += 8) v128.store(up + 2 * x, loadSamples8<T>(above + x * sizeof<T>()));
    fillEdge(up, count, across, sampleOf<T>(above + (count - 1) * sizeof<T>()));
  } else fillEdge(up, 0, across, hasLeft ? corner : middle - 1);
  if (hasLeft) {
    const count = min(down, rows);
    at -= sizeof<T>();
    for (let y = 0; y < count; y += 4, at += 4 * stride) {
      const first = sampleOf<T>(at) | sampleOf<T>(at + stride) << 16;
      store<u64>(
        side + 2 * y,
        <u64> <u32> first | <u64> (sampleOf<T>(at + 2 * stride) | sampleOf<T>(at + 3 * stride) << 16) << 32,
      );
    }
    fillEdge(side, count, down, sampleOf<T>(at - stride));
  } else fillEdge(side, 0, down, hasAbove ? corner : middle + 1);
}

/** @param size The block's width plus its height. @param turn Degrees from the edge's normal. */
function edgeStrength(size: i32, turn: i32, isNearSmooth: bool): i32 {
  if (isNearSmooth) {
    if (size <= 8) return <i32> (turn >= 40) + <i32> (turn >= 64);
    if (size <= 16) return <i32> (turn >= 20) + <i32> (turn >= 48);
    return size > 24 || turn >= 4 ? 3 : 0;
  }
  if (size <= 16) return <i32> (turn >= (size <= 8 ? 56 : 40));
  if (size <= 24) return <i32> (turn >= 8) + <i32> (turn >= 16) + <i32> (turn >= 32);
  return size <= 32 ? 1 + <i32> (turn >= 4) + <i32> (turn >= 32) : 3;
}

/** Copies entries -1 to `count` - 1, with the outermost repeated. */
function paddedCopy(edge: usize, count: i32): usize {
  const copy = scratch + SCRATCH_EDGE_COPY + 16;
  v128.store(copy - 16, v128.load16_splat(edge - 2));
  for (let i = 0; i < count; i += 8) v128.store(copy + 2 * i, v128.load(edge + 2 * i));
  v128.store(copy + 2 * count, v128.load16_splat(edge + 2 * count - 2));
  return copy;
}

export function smoothEdge(edge: usize, count: i32, size: i32, turn: i32, isNearSmooth: bool): void {
  const strength = edgeStrength(size, turn, isNearSmooth);
  if (strength == 0) return;
  const copy = paddedCopy(edge, count), taps = EDGE_KERNELS + 6 * (strength - 1);
  for (let i = 0; i < count; i += 8) {
    const at = copy + 2 * i - 4;
    const outer = i16x8.mul(i16x8.add(v128.load(at), v128.load(at, 8)), v128.load16_splat(taps));
    const inner = i16x8.mul(i16x8.add(v128.load(at, 2), v128.load(at, 6)), v128.load16_splat(taps, 2));
    const middle = i16x8.add(i16x8.mul(v128.load(at, 4), v128.load16_splat(taps, 4)), splat16(8));
    const smooth = i16x8.shr_u(i16x8.add(i16x8.add(outer, inner), middle), 4);
    v128.store(edge + 2 * i, choose(smooth, v128.load(edge + 2 * i), spanMask(0, 2 * min(8, count - i))));
  }
}

/** Doubles the resolution of an edge if the block asks for that. Returns 1 if it did, else 0. */
export function upsampleEdge(edge: usize, count: i32, size: i32, turn: i32, isNearSmooth: bool): i32 {
  if (turn >= 40 || size > (isNearSmooth ? 8 : 16)) return 0;
  const copy = paddedCopy(edge, count), maxima = maximaFor(bitDepth);
  store<u16>(edge - 4, edgeAt(edge, -1));
  for (let i = 0; i < count; i += 8) {
    const at = copy + 2 * i - 4, own = v128.load(at, 4), inner = i16x8.add(v128.load(at, 2), own);
    // Round2(9 × inner - outer, 4), without leaving 16 bits.
    const eighth = i16x8.shr_s(i16x8.sub(inner, i16x8.add(v128.load(at), v128.load(at, 6))), 3);
    const between = packSamples<u16>(timesQ15(i16x8.add(inner, eighth), splat16(16384)), maxima);
    v128.store(edge + 4 * i - 2, zipLow16(between, own));
    v128.store(edge + 4 * i - 2, zipHigh16(between, own), 16);
  }
  return 1;
}
