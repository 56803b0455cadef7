/** Open bitstream units (section 5.3), and the two ways to put them in a row (section 5.2 and Annex B). */

import { damaged } from "../../../runtime/errors.ts";

export const OBU_SEQUENCE_HEADER = 1;
export const OBU_TEMPORAL_DELIMITER = 2;
export const OBU_FRAME_HEADER = 3;
export const OBU_TILE_GROUP = 4;
export const OBU_FRAME = 6;
export const OBU_REDUNDANT_FRAME_HEADER = 7;
export const OBU_TILE_LIST = 8;

const FORBIDDEN_BIT = 0x80;
const HAS_EXTENSION = 4;
const HAS_SIZE = 2;

export interface Obu {
  type: number;
  /** Absent if it belongs to all layers. */
  layer?: { temporal: number; spatial: number };
  /** Cut to the data that is there. */
  payload: Uint8Array;
}

/** Where something that its size precedes lies. It may end past the data. */
export interface Extent {
  start: number;
  end: number;
}

/** Reads a size in leb128. Returns undefined if the data ends within it. */
export function sizedAt(data: Uint8Array, at: number): Extent | undefined {
  let size = 0;
  for (let i = 0; at + i < data.length; i++) {
    size += (data[at + i] & 127) * 128 ** i;
    if (data[at + i] < 128 || i === 7) return { start: at + i + 1, end: at + i + 1 + size };
  }
  return undefined;
}

/** Whether a byte can start an OBU of the low-overhead format. */
export function startsSizedObu(byte: number): boolean {
  return (byte & (FORBIDDEN_BIT | HAS_SIZE)) === HAS_SIZE;
}

/** The payload of the OBU at `at`. One without a size has the rest of the data. */
export function payloadAt(data: Uint8Array, at: number): Extent | undefined {
  const start = at + (data[at] & HAS_EXTENSION ? 2 : 1);
  return data[at] & HAS_SIZE ? sizedAt(data, start) : { start, end: Math.max(start, data.length) };
}

/** The OBUs of a container's sample, or of any other piece of the low-overhead format. */
export function* splitObus(data: Uint8Array): Generator<Obu> {
  for (let at = 0; at < data.length;) {
    const extent = payloadAt(data, at);
    if (!extent || data[at] & FORBIDDEN_BIT) throw damaged("an OBU's header is damaged");
    const type = data[at] >> 3, payload = data.subarray(extent.start, extent.end);
    const layer = data[at] & HAS_EXTENSION
      ? { temporal: data[at + 1] >> 5, spatial: data[at + 1] >> 3 & 3 }
      : undefined;
    yield { type, layer, payload };
    // Tiles that are cut short are concealed and reported where they are parsed.
    if (extent.end > data.length && type !== OBU_FRAME && type !== OBU_TILE_GROUP) throw damaged("an OBU is cut short");
    at = extent.end;
  }
}

function* splitSized(data: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < data.length;) {
    const extent = sizedAt(data, at);
    if (!extent) throw damaged("a temporal unit is cut short");
    yield data.subarray(extent.start, extent.end);
    at = extent.end;
  }
}

/** The OBUs of whole temporal units of Annex B. */
export function* splitAnnexB(data: Uint8Array): Generator<Obu> {
  for (const temporalUnit of splitSized(data)) {
    for (const frameUnit of splitSized(temporalUnit)) {
      for (const obu of splitSized(frameUnit)) yield* splitObus(obu);
    }
  }
}
