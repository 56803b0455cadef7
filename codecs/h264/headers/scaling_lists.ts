import type { BitReader } from "../../common/bit_reader.ts";
import { SCALING_MATRIX_BYTES, SCALING_SET_BYTES } from "../layout/coefficients.ts";
import { DEFAULT_LISTS_4X4, DEFAULT_LISTS_8X8 } from "./scaling_tables.ts";

/** The twelve lists in the order of table 7-2, each in zig-zag order. */
export type ScalingLists = readonly (readonly number[])[];

const LIST_COUNT = 12;
const FIRST_8X8_LIST = 6;

export const FLAT_LISTS: ScalingLists = Array.from(
  { length: LIST_COUNT },
  (_, index) => new Array<number>(index < FIRST_8X8_LIST ? 16 : 64).fill(16),
);

/** What a list is for. */
function roleOf(index: number): { size: 4 | 8; inter: number; plane: number } {
  if (index < FIRST_8X8_LIST) return { size: 4, inter: Math.floor(index / 3), plane: index % 3 };
  return { size: 8, inter: index % 2, plane: (index - FIRST_8X8_LIST) >> 1 };
}

/** scaling_list() (7.3.2.1.1.1). Returns undefined if it asks for the default. */
function readList(reader: BitReader, length: number): number[] | undefined {
  const list: number[] = [];
  for (let last = 8; list.length < length;) {
    const next = (last + reader.seBetween("delta_scale", -128, 127)) & 255;
    if (next === 0) return list.length === 0 ? undefined : list.concat(new Array(length - list.length).fill(last));
    list.push(last = next);
  }
  return list;
}

/**
 * Reads the first `count` lists and infers the rest.
 * @param sequenceLists Given for fall-back rule B of table 7-2.
 */
export function readScalingLists(reader: BitReader, count: number, sequenceLists?: ScalingLists): ScalingLists {
  const lists: (readonly number[])[] = [];
  for (let index = 0; index < LIST_COUNT; index++) {
    const { size, inter, plane } = roleOf(index);
    const defaults = (size === 4 ? DEFAULT_LISTS_4X4 : DEFAULT_LISTS_8X8)[inter];
    if (index < count && reader.flag()) lists.push(readList(reader, size * size) ?? defaults);
    else if (plane > 0) lists.push(lists[index - (size === 4 ? 1 : 2)]);
    else lists.push(sequenceLists?.[index] ?? defaults);
  }
  return lists;
}

/** The [x, y] of each step of the zig-zag scan. */
function zigZag(size: number): [number, number][] {
  const steps: [number, number][] = [];
  for (let diagonal = 0; diagonal < 2 * size - 1; diagonal++) {
    for (let along = Math.max(0, diagonal - size + 1); along <= Math.min(diagonal, size - 1); along++) {
      steps.push(diagonal % 2 === 0 ? [along, diagonal - along] : [diagonal - along, along]);
    }
  }
  return steps;
}

const packedSets = new WeakMap<ScalingLists, Uint8Array>();

/** The lists as a set of the `scaling` section. The same lists give the same array. */
export function packScalingSet(lists: ScalingLists): Uint8Array {
  const known = packedSets.get(lists);
  if (known) return known;
  const set = new Uint8Array(SCALING_SET_BYTES);
  lists.forEach((list, index) => {
    const { size, inter, plane } = roleOf(index);
    const matrix = ((size === 8 ? 6 : 0) + 3 * inter + plane) * SCALING_MATRIX_BYTES;
    zigZag(size).forEach(([x, y], step) => {
      for (let column = x; column < 8; column += size) {
        for (let row = y; row < 8; row += size) set[matrix + column * 8 + row] = list[step];
      }
    });
  });
  packedSets.set(lists, set);
  return set;
}
