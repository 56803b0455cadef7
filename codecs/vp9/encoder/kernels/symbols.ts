/**
 * Binary decisions. The functions that spell out the syntax serve twice: during the search their decisions are only
 * priced, and for the chosen blocks they are recorded, to be written once the frame's probabilities are settled.
 */

import { PROBABILITY_BYTES } from "../../kernels/parse/probability_layout.ts";
import { PARETO_PROBABILITIES } from "../../kernels/tables/probabilities.ts";
import { writeBool } from "./bool_writer.ts";
import { savedProbabilities } from "./job.ts";
import { SYMBOL_BYTES } from "./layout.ts";

/** Kinds of decision below this are the nodes of the tree of large tokens, whose odds follow from one probability. */
export const TAIL_NODES = 8;
/** Made with the probability at an offset of the context. */
export const ADAPTIVE = 8;
/** Made with a probability that is given. */
const FIXED = 9;
const OFFSET_SHIFT = 5;

/** The bits that a decision takes, by its chance in 256ths. */
const BITS = memory.data(256 * 4, 4);
/** How often each symbol was recorded. */
const COUNTS = memory.data((PROBABILITY_BYTES << OFFSET_SHIFT) * 4, 16);

let first: usize = 0;
let next: usize = 0;
let isRecording = false;
let pricedBits: f32 = 0;

export function buildPrices(): void {
  for (let chance = 1; chance < 256; chance++) store<f32>(BITS + 4 * chance, <f32> (8 - Math.log2(chance)));
}

/** @inline */
export function bitsOf(probability: i32, bit: i32): f32 {
  return load<f32>(BITS + 4 * select(256 - probability, probability, bit));
}

/** @inline */
export function tailProbability(notOneProbability: i32, node: i32): i32 {
  return load<u8>(PARETO_PROBABILITIES + TAIL_NODES * (notOneProbability - 1) + node);
}

/** @inline */
function symbolOf(kind: i32, offset: i32, bit: i32): i32 {
  return offset << OFFSET_SHIFT | kind << 1 | bit;
}

/** @inline */
function probabilityOf(context: usize, kind: i32, offset: i32): i32 {
  if (kind == FIXED) return offset;
  return kind == ADAPTIVE ? <i32> load<u8>(context + offset) : tailProbability(load<u8>(context + offset), kind);
}

/** @inline */
export function timesRecorded(kind: i32, offset: i32, bit: i32): i32 {
  return load<i32>(COUNTS + 4 * symbolOf(kind, offset, bit));
}

export function startSymbols(buffer: usize): void {
  first = next = buffer;
  memory.fill(COUNTS, 0, (PROBABILITY_BYTES << OFFSET_SHIFT) * 4);
}

export function setRecording(wanted: bool): void {
  isRecording = wanted;
}

/** The price of the decisions since the last call. @inline */
export function takeBits(): f32 {
  const bits = pricedBits;
  pricedBits = 0;
  return bits;
}

function record(symbol: i32): void {
  store<i32>(next, symbol);
  next += SYMBOL_BYTES;
  store<i32>(COUNTS + 4 * symbol, load<i32>(COUNTS + 4 * symbol) + 1);
}

/** @inline */
function put(kind: i32, offset: i32, bit: i32): void {
  if (isRecording) record(symbolOf(kind, offset, bit));
  else pricedBits += bitsOf(probabilityOf(savedProbabilities, kind, offset), bit);
}

/** @inline */
export function putFlag(offset: i32, bit: i32): void {
  put(ADAPTIVE, offset, bit);
}

export function putFixed(probability: i32, bit: i32): void {
  put(FIXED, probability, bit);
}

export function putTail(notOneOffset: i32, node: i32, bit: i32): void {
  put(node, notOneOffset, bit);
}

/** A value from 0 to `largest` whose tree asks "0?", "1?" and so on in turn. */
export function putUnary(offset: i32, value: i32, largest: i32): void {
  for (let node = 0; node < value; node++) putFlag(offset + node, 1);
  if (value < largest) putFlag(offset + value, 0);
}

/**
 * Fills in the way to each value of one of the decoder's trees, from `node` down. A path is a 32-bit word: the
 * decisions from the lowest bit up, and above them a 1.
 */
export function buildPaths(paths: usize, tree: usize, node: i32 = 0, path: i32 = 0, depth: i32 = 0): void {
  for (let bit = 0; bit < 2; bit++) {
    const child = <i32> load<i8>(tree + node + bit), longer = path | bit << depth;
    if (child > 0) buildPaths(paths, tree, child, longer, depth + 1);
    else store<i32>(paths - 4 * child, longer | 2 << depth);
  }
}

/** @inline */
function putPath(tree: usize, paths: usize, value: i32, isFixed: bool, nodes: i32): void {
  for (let path = load<i32>(paths + 4 * value), node = 0; path > 1; path >>= 1) {
    if (isFixed) put(FIXED, load<u8>(nodes + (node >> 1)), path & 1);
    else putFlag(nodes + (node >> 1), path & 1);
    node = load<i8>(tree + node + (path & 1));
  }
}

export function putTree(tree: usize, paths: usize, offset: i32, value: i32): void {
  putPath(tree, paths, value, false, offset);
}

export function putFixedTree(tree: usize, paths: usize, probabilities: usize, value: i32): void {
  putPath(tree, paths, value, true, <i32> probabilities);
}

/** Writes what was recorded, with the probabilities of `context`. */
export function writeSymbols(context: usize): void {
  for (let at = first; at < next; at += SYMBOL_BYTES) {
    const symbol = load<i32>(at);
    writeBool(probabilityOf(context, (symbol >> 1) & 15, symbol >> OFFSET_SHIFT), symbol & 1);
  }
}
