/** Writes the `work lists` section. What is only needed meanwhile is taken from the section's far end. */

import { section, sectionBytes } from "./picture.ts";
import { setWord, word, wordAt } from "./words.ts";
import * as l from "./work_list_layout.ts";

/** For `writeBatches`: a block that is left out. */
export const NO_SHAPE = 255;

let lists: usize = 0;
let spareEnd: usize = 0;

export function fillWords(address: usize, count: i32, value: i32): void {
  let at = 0;
  for (; at + 4 <= count; at += 4) v128.store(wordAt(address, at), i32x4.splat(value));
  for (; at < count; at++) setWord(address, at, value);
}

export function startLists(picture: usize, index: i32): void {
  lists = section(picture, index);
  spareEnd = lists + sectionBytes(picture, index);
  fillWords(lists, l.LISTS + l.MAX_LISTS * l.LIST_WORDS, 0);
  setWord(lists, l.LISTS_WORDS, l.LISTS + l.MAX_LISTS * l.LIST_WORDS);
}

/** Adds words, and returns the index of the first. @inline */
export function extendLists(count: i32): i32 {
  const at = word(lists, l.LISTS_WORDS);
  setWord(lists, l.LISTS_WORDS, at + count);
  return at;
}

/** @inline */
export function listWord(index: i32): usize {
  return wordAt(lists, index);
}

/** Words that are not uploaded. */
export function borrowWords(count: i32): usize {
  return spareEnd -= <usize> count << 2;
}

/** Returns the address of the list's first entry. */
export function addList(list: i32, entries: i32): usize {
  const at = extendLists(entries * l.ENTRY_WORDS);
  setWord(lists, l.LISTS + list * l.LIST_WORDS + l.LIST_AT, at);
  setWord(lists, l.LISTS + list * l.LIST_WORDS + l.LIST_ENTRIES, entries);
  return listWord(at);
}

export function addDispatch(list: i32, at: i32, items: i32): void {
  const entry = addList(list, 1);
  setWord(entry, l.ENTRY_AT, at);
  setWord(entry, l.ENTRY_ITEMS, items);
}

/** A bit for each of 16 blocks that has a shape, so that no branch depends on a single block. @inline */
function shapedOf(shapes: usize, first: i32, blocks: i32): i32 {
  const shaped = i8x16.bitmask(i8x16.ne(v128.load(shapes + first), i8x16.splat(<i8> NO_SHAPE)));
  return shaped & ((1 << min(16, blocks - first)) - 1);
}

/**
 * Deals blocks out to workgroups in batches of one shape, so that neighbouring lanes do the same. It adds at most four
 * words a block.
 * @param shapes A byte for each block. What a shape is, such as a size, is the codec's choice.
 * @param capacities A byte for each shape: how many blocks one workgroup takes.
 */
export function writeBatches(list: i32, shapes: usize, blocks: i32, capacities: usize): void {
  const next = borrowWords(NO_SHAPE + 1);
  fillWords(next, NO_SHAPE + 1, 0);
  for (let start = 0; start < blocks; start += 16) {
    for (let rest = shapedOf(shapes, start, blocks); rest; rest &= rest - 1) {
      const shape = load<u8>(shapes + start + ctz(rest));
      setWord(next, shape, word(next, shape) + 1);
    }
  }
  let members = 0, batches = 0;
  for (let shape = 0; shape < NO_SHAPE; shape++) members += word(next, shape);
  let member = extendLists(members);
  const first = extendLists(0);
  for (let shape = 0; shape < NO_SHAPE; shape++) {
    const end = member + word(next, shape);
    setWord(next, shape, member);
    for (; member < end; batches++) {
      const batch = listWord(extendLists(l.BATCH_WORDS)), count = min(<i32> load<u8>(capacities + shape), end - member);
      setWord(batch, l.BATCH_MEMBERS, member);
      setWord(batch, l.BATCH_COUNT, count);
      setWord(batch, l.BATCH_SHAPE, shape);
      member += count;
    }
  }
  for (let start = 0, words = lists; start < blocks; start += 16) {
    for (let rest = shapedOf(shapes, start, blocks); rest; rest &= rest - 1) {
      const block = start + ctz(rest), shape = load<u8>(shapes + block), at = word(next, shape);
      setWord(words, at, block);
      setWord(next, shape, at + 1);
    }
  }
  addDispatch(list, first, batches);
}

/**
 * Sorts the jobs of a wavefront into a dispatch for each step. It adds at most `itemWords` + 2 words a job.
 * @param jobs For each job its step, and then the `itemWords` words that the shader gets.
 */
export function writeSteps(list: i32, jobs: usize, count: i32, itemWords: i32): void {
  const stride = 1 + itemWords;
  let steps = 0;
  for (let job = 0; job < count; job++) steps = max(steps, word(jobs, job * stride) + 1);
  const entries = addList(list, steps);
  fillWords(entries, steps * l.ENTRY_WORDS, 0);
  for (let job = 0; job < count; job++) {
    const entry = wordAt(entries, word(jobs, job * stride) * l.ENTRY_WORDS);
    setWord(entry, l.ENTRY_ITEMS, word(entry, l.ENTRY_ITEMS) + 1);
  }
  for (let step = 0, entry = entries; step < steps; step++, entry = wordAt(entry, l.ENTRY_WORDS)) {
    setWord(entry, l.ENTRY_AT, extendLists(word(entry, l.ENTRY_ITEMS) * itemWords));
    setWord(entry, l.ENTRY_ITEMS, 0);
  }
  for (let job = 0; job < count; job++) {
    const entry = wordAt(entries, word(jobs, job * stride) * l.ENTRY_WORDS), items = word(entry, l.ENTRY_ITEMS);
    const item = listWord(word(entry, l.ENTRY_AT) + items * itemWords);
    for (let i = 0; i < itemWords; i++) setWord(item, i, word(jobs, job * stride + 1 + i));
    setWord(entry, l.ENTRY_ITEMS, items + 1);
  }
}
