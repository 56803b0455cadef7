/** The parameters of the loop filters (sections 5.9.11, 5.9.19 and 5.9.20). */

import type { BitReader } from "../../common/bit_reader.ts";
import { planeCount } from "../../common/format.ts";
import { RESTORE_NONE, RESTORE_SELF_GUIDED, RESTORE_SWITCHABLE, RESTORE_WIENER } from "../layout/control.ts";
import { readSigned, times } from "./fields.ts";
import type { Sequence } from "./sequence.ts";

export interface Deblocking {
  /** For vertical and horizontal luma edges, Cb and Cr. */
  levels: number[];
  sharpness: number;
  usesDeltas: boolean;
  /** Eight by reference, then two by mode type. */
  deltas: number[];
}

export interface Cdef {
  damping: number;
  indexBits: number;
  /** By index: primary and secondary for luma, then for chroma. */
  strengths: number[][];
}

export interface Restoration {
  types: number[];
  /** By plane, log2 of a unit's side, or 0 if the plane is not restored. */
  unitSizes: number[];
}

export const NO_DEBLOCKING: Deblocking = {
  levels: [0, 0, 0, 0],
  sharpness: 0,
  usesDeltas: false,
  deltas: [1, 0, 0, 0, -1, 0, -1, -1, 0, 0],
};

export const NO_RESTORATION: Restoration = { types: [], unitSizes: [] };

/** Remap_Lr_Type. */
const RESTORATION_TYPES = [RESTORE_NONE, RESTORE_SWITCHABLE, RESTORE_WIENER, RESTORE_SELF_GUIDED];

export function readDeblocking(reader: BitReader, { chroma }: Sequence, previous: Deblocking): Deblocking {
  const luma = times(2, () => reader.bits(6)), hasChroma = chroma !== "400" && luma.some(Boolean);
  const levels = [...luma, ...times(2, () => hasChroma ? reader.bits(6) : 0)];
  const sharpness = reader.bits(3), usesDeltas = reader.flag(), updates = usesDeltas && reader.flag();
  const deltas = previous.deltas.map((delta) => updates && reader.flag() ? readSigned(reader, 7) : delta);
  return { levels, sharpness, usesDeltas, deltas };
}

export function readCdef(reader: BitReader, { chroma }: Sequence): Cdef {
  const damping = reader.bits(2) + 3, indexBits = reader.bits(2);
  const readPair = (): number[] => [reader.bits(4), [0, 1, 2, 4][reader.bits(2)]];
  const strengths = times(1 << indexBits, () => [...readPair(), ...chroma === "400" ? [0, 0] : readPair()]);
  return { damping, indexBits, strengths };
}

export function readRestoration(reader: BitReader, { chroma, superblockSize }: Sequence): Restoration {
  const types = times(planeCount(chroma), () => RESTORATION_TYPES[reader.bits(2)]);
  if (!types.some(Boolean)) return NO_RESTORATION;
  const luma = superblockSize === 128 || reader.flag() ? 7 + reader.bits(1) : 6;
  const halves = chroma === "420" && types.slice(1).some(Boolean) ? reader.bits(1) : 0;
  return { types, unitSizes: types.map((type, plane) => type && (plane > 0 ? luma - halves : luma)) };
}
