/**
 * The contexts of a transform block's tokens (VP9 specification, section 9.3). Most tokens are zero, so a token does
 * not look at its neighbours: each one that is not zero adds its energy to the sums of the two that depend on it.
 * A sum is a byte for each index of the scan, and half of it is the number of the context in its set.
 */

import { COEFFICIENT_CONTEXT_BYTES, COUNT_SCALE } from "./probability_layout.ts";
import {
  SCAN_BAND,
  SCAN_BYTES,
  SCAN_END,
  SCAN_ENTRIES,
  SCAN_ENTRY_BYTES,
  SCAN_FIRST_NEIGHBOUR,
  SCAN_POSITION,
  SCAN_SECOND_NEIGHBOUR,
  scanOf,
} from "./scan.ts";

/**
 * A place for each scan entry: in 16 bits each, its position and the indices of two dependants, then a byte each for
 * how many of a dependant's two neighbours it stands for. An unused dependant is all zero.
 */
const PLACES = memory.data(SCAN_BYTES, 8);
const PLACE_DEPENDANTS = 2;
const PLACE_WEIGHTS = 6;
/** The first 32 sums before any token: for 4x4 blocks, and for larger ones. All later ones are like the last. */
const FIRST_SUMS = memory.data(2 * 32, 16);
/** While one scan's places are built, the index of each position. */
const INDICES = memory.data(2 * 1024, 2);

/** @inline */
function placesOf(scan: usize): usize {
  return scan + (PLACES - SCAN_ENTRIES);
}

function addDependant(scan: usize, position: usize, dependant: i32): void {
  const place = placesOf(scan) + <usize> load<u16>(INDICES + 2 * position) * SCAN_ENTRY_BYTES;
  const first = <i32> load<u16>(place, PLACE_DEPENDANTS), slot = <usize> (first != 0 && first != dependant);
  store<u16>(place + 2 * slot, dependant, PLACE_DEPENDANTS);
  store<u8>(place + slot, load<u8>(place + slot, PLACE_WEIGHTS) + 1, PLACE_WEIGHTS);
}

/** Returns the address of the next scan. */
function buildPlaces(scan: usize): usize {
  let entry = scan;
  for (let index = 0; index == 0 || load<u64>(entry) != SCAN_END; index++, entry += SCAN_ENTRY_BYTES) {
    const position = <usize> load<u16>(entry, SCAN_POSITION);
    store<u16>(INDICES + 2 * position, index);
    store<u64>(placesOf(entry), position);
    if (index == 0) continue;
    addDependant(scan, load<u16>(entry, SCAN_FIRST_NEIGHBOUR), index);
    addDependant(scan, load<u16>(entry, SCAN_SECOND_NEIGHBOUR), index);
  }
  return entry + SCAN_ENTRY_BYTES;
}

/** Needs the scans. */
export function buildTokenContexts(): void {
  for (let scan = SCAN_ENTRIES; scan < SCAN_ENTRIES + SCAN_BYTES;) scan = buildPlaces(scan);
  for (let at = 0; at < 2 * 32; at++) {
    const band = <i32> load<u16>(scanOf(at >> 5, 0) + (at & (at < 32 ? 15 : 31)) * SCAN_ENTRY_BYTES, SCAN_BAND);
    // The 1 rounds the mean of the neighbours up.
    store<u8>(FIRST_SUMS + at, 2 * band / COEFFICIENT_CONTEXT_BYTES + 1);
  }
}

/** Sets the sums for a block without tokens. @inline */
export function resetContexts(sums: usize, size: i32): void {
  const first = FIRST_SUMS + select(32, 0, size), later = v128.load8_splat(FIRST_SUMS + 63);
  v128.store(sums, later, 48);
  v128.store(sums, later, 32);
  v128.store(sums, v128.load(first, 16), 16);
  v128.store(sums, v128.load(first));
  for (let at = sums + 64, end = sums + (16 << 2 * size); at < end; at += 64) {
    v128.store(at, later, 48);
    v128.store(at, later, 32);
    v128.store(at, later, 16);
    v128.store(at, later);
  }
}

/** The place of a token. Its low 16 bits are the position. @inline */
export function placeAt(scan: usize, index: usize): u64 {
  return load<u64>(placesOf(scan) + index * SCAN_ENTRY_BYTES);
}

/** @inline */
function addEnergy(sums: usize, place: u64, slot: i32, energy: i32): void {
  const sum = sums + <usize> <u16> (place >> 8 * (PLACE_DEPENDANTS + 2 * slot));
  store<u8>(sum, <i32> load<u8>(sum) + energy * <i32> (place >> 8 * (PLACE_WEIGHTS + slot)));
}

/** Tells the dependants of a place its token's energy class. @inline */
export function spreadEnergy(sums: usize, place: u64, energy: i32): void {
  addEnergy(sums, place, 0, energy);
  addEnergy(sums, place, 1, energy);
}

/** The record of the context of any token but the first. After the last, an address that is safe to read. @inline */
export function tokenContext(set: usize, sums: usize, index: usize): usize {
  return set + (<usize> load<u8>(sums + index) & ~1) * (COEFFICIENT_CONTEXT_BYTES * COUNT_SCALE / 2);
}
