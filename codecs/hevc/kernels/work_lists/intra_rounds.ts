/**
 * Packs the intra blocks of one plane of a coding tree unit into rounds. A block takes the first round that has room,
 * after those of the blocks that it reads. Blocks differ at random, so no branch depends on them.
 */

import { word } from "../../../common/kernels/words.ts";
import { borrowWords, extendLists, fillWords, listWord } from "../../../common/kernels/work_lists.ts";
import * as t from "../../layout/transforms.ts";
import * as l from "../../layout/work_lists.ts";
import { log2SizeOf, TRANSFORM_BYTES, transformAt } from "../transform_fields.ts";
import { neighboursRead, tabulateReaches } from "./intra_neighbours.ts";

const ROUND_WORDS = l.ROUND_SLOTS * l.SLOT_WORDS;
const SLOT_BYTES = 4 * l.SLOT_WORDS;
const EMPTY_SLOT = -1;

// A line is a vector with a byte for each cell of four samples: how many rounds it takes to write that, or 0. Row n
// has the cells just above the unit's row n of cells, and column n likewise those to the left.
/** Enough for the far side of a large block that starts in the last cell. */
const LINES = 24;
const ROWS = 0;
const COLUMNS = 16 * LINES;
/** A byte for each round, and a vector's worth more: how many of its slots are taken. */
const TAKEN = 2 * 16 * LINES;
/** For each value of eight bits, the bytes of `maskOf`. */
const MASKS = TAKEN + l.MAX_JOB_BLOCKS + 16;
const STATE_BYTES = MASKS + 8 * 256;

let state: usize = 0;
let reaches: usize = 0;

/** Cells outside the unit that the blocks read, along its top and its left side. Bit 0 is the corner. */
export let readAbove = 0;
export let readLeft = 0;

export function prepareRounds(): void {
  state = borrowWords(STATE_BYTES >> 2);
  store<i64>(state, 0, MASKS);
  for (let bits = 1; bits < 256; bits++) {
    store<i64>(state + 8 * bits, load<i64>(state + 8 * (bits >> 1), MASKS) << 8 | 255 * (bits & 1), MASKS);
  }
  reaches = tabulateReaches();
}

/** All ones in the bytes whose bits are set. @inline */
function maskOf(base: usize, cells: i32): v128 {
  const low = v128.load64_zero(base + 8 * (cells & 255), MASKS);
  return v128.load64_lane(base + 8 * (cells >> 8 & 255), low, 1, MASKS);
}

/** @inline */
function largestByte(bytes: v128): i32 {
  bytes = i8x16.max_u(bytes, v128.shuffle<i64>(bytes, bytes, 1, 0));
  bytes = i8x16.max_u(bytes, i64x2.shr_u(bytes, 32));
  bytes = i8x16.max_u(bytes, i32x4.shr_u(bytes, 16));
  return i8x16.extract_lane_u(i8x16.max_u(bytes, i16x8.shr_u(bytes, 8)), 0);
}

/** @inline */
function setCells(line: usize, mask: v128, value: v128): void {
  v128.store(line, i8x16.max_u(v128.load(line), v128.and(value, mask)));
}

/** @inline */
function firstWithRoom(taken: usize, round: i32, slots: i32): i32 {
  const most = i8x16.splat(<i8> (l.ROUND_SLOTS - slots));
  let roomy = 0;
  while (!(roomy = i8x16.bitmask(i8x16.le_s(v128.load(taken + round), most)))) round += 16;
  return round + ctz(roomy);
}

/**
 * Adds the rounds to the lists, and returns how many they are.
 * @param blocks Indices of transform blocks, in decoding order: at most MAX_JOB_BLOCKS.
 * @param width Of the unit in this plane, in cells, like `height`.
 */
export function packRounds(blocks: usize, count: i32, width: i32, height: i32): i32 {
  const base = state, rows = base + ROWS, columns = base + COLUMNS, taken = base + TAKEN, reach = reaches;
  const transforms = transformAt(0), first = listWord(extendLists(0));
  let rounds = 0, above = 0, left = 0;
  fillWords(state, (TAKEN + count + 16 + 3) >> 2, 0);
  for (let at = 0; at < count; at++) {
    const index = word(blocks, at), transform = transforms + index * TRANSFORM_BYTES;
    const flags = word(transform, t.TRANSFORM_FLAGS), position = word(transform, t.TRANSFORM_POSITION);
    const x = position >> 2 & (width - 1), y = position >> 18 & (height - 1), side = 1 << log2SizeOf(flags) >> 2;
    const neighbours = neighboursRead(reach, flags, word(transform, t.TRANSFORM_NEIGHBOURS));
    const corner = <i32> ((flags & t.FLAG_CORNER_AVAILABLE) != 0);
    const inRow = ((neighbours & 0xffff) << 1 | corner) << x;
    const inColumn = (neighbours >>> t.NEIGHBOURS_LEFT_SHIFT << 1 | corner) << y;
    above |= select(0, inRow, y);
    left |= select(0, inColumn, x);
    const earliest = largestByte(i8x16.max_u(
      v128.and(v128.load(rows + 16 * y), maskOf(base, inRow >>> 1)),
      v128.and(v128.load(columns + 16 * x), maskOf(base, inColumn >>> 1)),
    ));
    const isLarge = <i32> (4 * side > l.LARGEST_SLOT_BLOCK), slots = 1 + (l.ROUND_SLOTS - 1) * isLarge;
    const round = firstWithRoom(taken, earliest, slots), slot = <i32> load<u8>(taken + round);
    store<u8>(taken + round, slot + slots);

    // The next round is emptied whether or not the block opens it.
    v128.store(first + 4 * ROUND_WORDS * rounds, i32x4.splat(EMPTY_SLOT));
    v128.store(first + 4 * ROUND_WORDS * rounds, i32x4.splat(EMPTY_SLOT), 16);
    rounds += <i32> (round == rounds);
    const entry = <i64> index << 32 * l.SLOT_TRANSFORM | <i64> <u32> neighbours << 32 * l.SLOT_NEIGHBOURS;
    const place = first + 4 * ROUND_WORDS * round + SLOT_BYTES * slot, stride = SLOT_BYTES * isLarge;
    store<i64>(place, entry);
    store<i64>(place + stride, entry);
    store<i64>(place + 2 * stride, entry);
    store<i64>(place + 3 * stride, entry);

    // Only the last block of a job can get round 255, so nothing reads the count that saturates.
    const done = i8x16.splat(<i8> (round + 1 - (round + 1 >> 8))), cells = (1 << side) - 1;
    setCells(rows + 16 * (y + side), maskOf(base, cells << x), done);
    setCells(columns + 16 * (x + side), maskOf(base, cells << y), done);
  }
  extendLists(ROUND_WORDS * rounds);
  readAbove = above;
  readLeft = left;
  return rounds;
}

/** A bit for each cell of the unit's last row that the blocks write. @inline */
export function writtenAtBottom(height: i32): i32 {
  return i8x16.bitmask(i8x16.ne(v128.load(state + ROWS + 16 * height), i8x16.splat(0)));
}

/** @inline */
export function writtenAtRight(width: i32): i32 {
  return i8x16.bitmask(i8x16.ne(v128.load(state + COLUMNS + 16 * width), i8x16.splat(0)));
}
