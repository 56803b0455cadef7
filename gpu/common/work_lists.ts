/** The host's side of the work lists that kernels write: codecs/common/kernels/work_list_layout.ts. */

import { WORK_LISTS_SECTION } from "../../codecs/common/codec.ts";
import * as l from "../../codecs/common/kernels/work_list_layout.ts";
import { inOrder, type Pass, type PassContext } from "../../codecs/common/passes.ts";
import { wordsOf } from "../../runtime/bytes.ts";
import type { GpuPicture, Shader } from "./codec.ts";

/** For the head, and for what does not grow with the picture. */
const FIXED_WORDS = 8192;

export function bitsOf(numbers: readonly number[]): number {
  return numbers.reduce((bits, number) => bits | 1 << number, 0);
}

/** Runs the codec's `writeWorkLists` once the picture is parsed. */
export function listPass(context: PassContext, argument: number, words: number): Pass {
  const reserves = { [WORK_LISTS_SECTION]: 4 * (FIXED_WORDS + words) };
  return { kernel: "writeWorkLists", jobs: inOrder(context, argument), lookahead: Infinity, reserves };
}

/** The words that are in use. */
export function listWords(picture: Pick<GpuPicture, "section">): Int32Array {
  const words = wordsOf(picture.section(WORK_LISTS_SECTION));
  return words.subarray(0, words[l.LISTS_WORDS] ?? 0);
}

/** For each entry of a list: where in `work` its items are, and how many. */
export function entriesOf(picture: Pick<GpuPicture, "section">, list: number): [number, number][] {
  const words = wordsOf(picture.section(WORK_LISTS_SECTION)), head = l.LISTS + list * l.LIST_WORDS;
  const entries: [number, number][] = [];
  for (let at = words[head + l.LIST_AT]; entries.length < words[head + l.LIST_ENTRIES]; at += l.ENTRY_WORDS) {
    entries.push([words[at + l.ENTRY_AT], words[at + l.ENTRY_ITEMS]]);
  }
  return entries;
}

/** A dispatch for each entry, with a workgroup for each item. Argument 0 says where the items are. */
export function dispatchList(picture: GpuPicture, shader: Shader, list: number): void {
  for (const [at, items] of entriesOf(picture, list)) picture.dispatch(shader, items, [at]);
}

/** A stage that is one shader over one list. */
export function listStage(shader: Shader, list: number): (picture: GpuPicture) => void {
  return (picture) => dispatchList(picture, shader, list);
}
