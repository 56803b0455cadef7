/** Recognises transport and program streams, which have no header and may start anywhere. */

import { findSignature } from "../resync.ts";

export const TS_PACKET_BYTES = 188;
export const TS_SYNC_BYTE = 0x47;
/** Plain packets, those with a 4-byte time stamp before them (M2TS), and those with error correction after. */
const SLOT_SIZES = [188, 192, 204];
/** adaptation_field_control, which is never 0. */
const CONTENT_BITS = 0x30;

export interface PacketGrid {
  /** Where the first packet starts. */
  start: number;
  slotBytes: number;
}

export function startsPacket(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === TS_SYNC_BYTE && (bytes[at + 3] & CONTENT_BITS) !== 0;
}

/** The first run of `count` packets in step. */
export function findPacketGrid(bytes: Uint8Array, count: number, slotSizes = SLOT_SIZES): PacketGrid | undefined {
  for (let start = -1; (start = bytes.indexOf(TS_SYNC_BYTE, start + 1)) >= 0;) {
    for (const slotBytes of slotSizes) {
      let found = 0;
      while (found < count && startsPacket(bytes, start + found * slotBytes)) found++;
      if (found === count) return { start, slotBytes };
    }
  }
}

/** The length of the pack header at the start of some bytes (ITU-T H.222.0, 2.5.3.3), or of MPEG-1's. */
export function packHeaderBytes(bytes: Uint8Array): number {
  return bytes[4] >> 6 === 1 ? 14 + (bytes[13] & 7) : 12;
}

/** Where the first pack starts that is followed by a packet; -1 if none does. */
export function findPack(bytes: Uint8Array): number {
  for (let at = -1; (at = findSignature(bytes, "\0\0\x01\xba", at + 1)) >= 0;) {
    const next = at + packHeaderBytes(bytes.subarray(at));
    if (findSignature(bytes.subarray(next, next + 3), "\0\0\x01") === 0 && bytes[next + 3] > 0xba) return at;
  }
  return -1;
}
