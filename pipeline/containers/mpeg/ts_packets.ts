/** Cuts a transport stream into its packets (ITU-T H.222.0, 2.4.3.2), and finds them again after lost bytes. */

import type { ByteReader } from "../../../runtime/byte_reader.ts";
import { CUT_SHORT } from "../track.ts";
import { findPacketGrid, startsPacket, TS_PACKET_BYTES, TS_SYNC_BYTE } from "./sniff.ts";

const HEADER_BYTES = 4;
const NULL_PID = 0x1fff;
/** Packets that must be in step before a sync byte is believed. */
const WITNESSES = 3;

export interface TsPacket {
  pid: number;
  /** A PES packet or a table starts in it. */
  opens: boolean;
  isCorrupt: boolean;
  isScrambled: boolean;
  counter: number;
  /** The counter may start anew here. */
  isDiscontinuous: boolean;
  payload: Uint8Array;
}

/** Undefined for a packet that carries nothing. */
function readPacket(bytes: Uint8Array, at: number): TsPacket | undefined {
  const pid = (bytes[at + 1] << 8 | bytes[at + 2]) & NULL_PID;
  const control = bytes[at + 3];
  const adaptationBytes = control & 0x20 ? 1 + bytes[at + HEADER_BYTES] : 0;
  const flags = adaptationBytes > 1 ? bytes[at + HEADER_BYTES + 1] : 0;
  const [hasPayload, isFlagged, counter] = [(control & 0x10) !== 0, (flags & 0x80) !== 0, control & 15];
  if (pid === NULL_PID || !(hasPayload || isFlagged)) return undefined;
  return {
    pid,
    opens: hasPayload && (bytes[at + 1] & 0x40) !== 0,
    isCorrupt: (bytes[at + 1] & 0x80) !== 0,
    isScrambled: control >= 0x80,
    counter,
    // Files that are joined end to end start their count again, at a random access point.
    isDiscontinuous: isFlagged || ((flags & 0x40) !== 0 && counter === 0),
    payload: bytes.subarray(
      hasPayload ? at + HEADER_BYTES + adaptationBytes : at + TS_PACKET_BYTES,
      at + TS_PACKET_BYTES,
    ),
  };
}

/** Goes on to where packets are in step again. False if they never are. */
async function regainStep(reader: ByteReader, slotBytes: number): Promise<boolean> {
  const span = (WITNESSES - 1) * slotBytes + HEADER_BYTES;
  for (let bytes; (bytes = await reader.arrived(span)).length >= span; await reader.skip(bytes.length - span + 1)) {
    const grid = findPacketGrid(bytes, WITNESSES, [slotBytes]);
    if (grid) return await reader.skip(grid.start);
  }
  return false;
}

/** Gives the packets in batches, as they arrive, and a message for each loss. */
export async function* readTsPackets(reader: ByteReader, slotBytes: number): AsyncGenerator<TsPacket[] | string> {
  for (;;) {
    const bytes = await reader.arrived(TS_PACKET_BYTES);
    if (bytes.length < TS_PACKET_BYTES) return yield* bytes[0] === TS_SYNC_BYTE ? [CUT_SHORT] : [];
    const batch: TsPacket[] = [];
    let at = 0;
    for (; at + TS_PACKET_BYTES <= bytes.length && bytes[at] === TS_SYNC_BYTE; at += slotBytes) {
      const packet = startsPacket(bytes, at) ? readPacket(bytes, at) : undefined;
      if (packet) batch.push(packet);
    }
    if (batch.length > 0) yield batch;
    if (at > 0) await reader.skip(at);
    else if (await regainStep(reader, slotBytes)) yield "bytes of the transport stream are lost";
    else return;
  }
}
