/**
 * Finds the packets of an MPEG-TS capture that starts inside one or has lost bytes; the container library gives up
 * at the first that is out of step. The input is divided into slots of one packet's length, and each slot gives the
 * packet that starts in it, or a null packet. That works the same when seeking as when streaming.
 */

export const TS_PACKET_BYTES = 188;
export const TS_HAS_ADAPTATION = 0x20;
const PAYLOAD_START = 0x40;
const HEADER_BYTES = 4;
const SYNC_BYTE = 0x47;
/** adaptation_field_control, which is never 0. */
const CONTENT_BITS = 0x30;
const NULL_PACKET_HEADER = [SYNC_BYTE, 0x1f, 0xff, 0x10];
/** Plain packets, those with a 4-byte time stamp before them (M2TS), and those with error correction after. */
const SLOT_SIZES = [188, 192, 204];
/** Neighbours that must be in step before a sync byte is believed. */
export const WITNESSES = 2;
const WITNESSES_TO_RECOGNISE = 4;

export interface PacketGrid {
  slotBytes: number;
  /** Where in its slot a packet starts. */
  phase: number;
}

/** The payload of a packet in which a PES packet or a table starts. */
export function openingPayload(packet: Uint8Array): Uint8Array | undefined {
  if (!(packet[1] & PAYLOAD_START)) return undefined;
  return packet.subarray(HEADER_BYTES + (packet[3] & TS_HAS_ADAPTATION ? 1 + packet[HEADER_BYTES] : 0));
}

function startsPacket(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === SYNC_BYTE && (bytes[at + 3] & CONTENT_BITS) !== 0;
}

function startsRun(bytes: Uint8Array, at: number, step: number, witnesses: number): boolean {
  for (let i = 0; i <= witnesses; i++) if (!startsPacket(bytes, at + i * step)) return false;
  return true;
}

export function sniffPacketGrid(head: Uint8Array): PacketGrid | undefined {
  for (const slotBytes of SLOT_SIZES) {
    const isTiny = head.length < (WITNESSES_TO_RECOGNISE + 1) * slotBytes;
    for (let phase = 0; phase < slotBytes; phase++) {
      if (startsRun(head, phase, slotBytes, isTiny ? WITNESSES : WITNESSES_TO_RECOGNISE)) return { slotBytes, phase };
    }
  }
}

export class PacketAligner {
  readonly slotBytes: number;
  /** Whether any slot so far held no packet, or the packets changed step. */
  hasLostSync = false;
  /** Whether the input was seen to end inside a packet. */
  isCutShort = false;
  #phase: number;

  constructor({ slotBytes, phase }: PacketGrid) {
    this.slotBytes = slotBytes;
    this.#phase = phase;
  }

  /**
   * The packets of `count` slots, the first of which starts at `start`.
   * @param window Reaches `WITNESSES` slots before these and one more than that after, or to the input's ends.
   */
  packets(window: Uint8Array, start: number, count: number): Uint8Array {
    const packets = new Uint8Array(count * TS_PACKET_BYTES);
    for (let slot = 0; slot < count; slot++) {
      packets.set(this.#packetIn(window, start + slot * this.slotBytes) ?? NULL_PACKET_HEADER, slot * TS_PACKET_BYTES);
    }
    return packets;
  }

  #packetIn(window: Uint8Array, slotStart: number): Uint8Array | undefined {
    const { slotBytes } = this;
    const isPacket = (at: number): boolean =>
      startsRun(window, at, slotBytes, WITNESSES) || startsRun(window, at, -slotBytes, WITNESSES);
    let at = slotStart + this.#phase;
    if (at + TS_PACKET_BYTES > window.length) {
      this.isCutShort ||= window[at] === SYNC_BYTE;
      return undefined;
    }
    if (!isPacket(at)) {
      this.hasLostSync = true;
      for (at = slotStart; !isPacket(at); at++) if (at + 1 === slotStart + slotBytes) return undefined;
      this.#phase = at - slotStart;
    }
    return window.subarray(at, at + TS_PACKET_BYTES);
  }
}
