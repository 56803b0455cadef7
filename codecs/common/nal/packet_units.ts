/** Finds the NAL units of a container's packet, whichever way its writer has marked them. */

import { damaged } from "../../../runtime/errors.ts";
import { splitAnnexB, startsWithStartCode } from "./annex_b.ts";

/** Whether the lengths lead exactly to the packet's end, or to zeros that pad it. */
function lengthsAddUp(packet: Uint8Array, lengthSize: number): boolean {
  let offset = 0;
  while (offset + lengthSize <= packet.length) {
    let length = 0;
    for (let i = 0; i < lengthSize; i++) length = length * 256 + packet[offset++];
    offset += length;
  }
  return offset <= packet.length && packet.subarray(offset).every((byte) => byte === 0);
}

/** A unit cannot hold a start code. Some phones put several behind one length, with start codes between them. */
export function* unitsWithin(unit: Uint8Array): Generator<Uint8Array> {
  for (let one = unit.indexOf(1, 2); one >= 0; one = unit.indexOf(1, one + 1)) {
    if (unit[one - 1] !== 0 || unit[one - 2] !== 0) continue;
    const length = unit.subarray(0, one).findLastIndex((byte) => byte !== 0) + 1;
    if (length > 0) yield unit.subarray(0, length);
    return yield* splitAnnexB(unit.subarray(one - 2));
  }
  yield unit;
}

/**
 * A start code can be mistaken for a length, and a length for a start code, so the packet as a whole decides.
 * @param lengthSize From the configuration record, if there is one.
 */
export function* packetUnits(packet: Uint8Array, lengthSize: number | undefined): Generator<Uint8Array> {
  const size = lengthSize ?? 4;
  if (startsWithStartCode(packet) && !lengthsAddUp(packet, size)) return yield* splitAnnexB(packet);
  let offset = 0;
  while (offset + size <= packet.length) {
    let length = 0;
    for (let i = 0; i < size; i++) length = length * 256 + packet[offset++];
    if (length > 0 && offset < packet.length) yield* unitsWithin(packet.subarray(offset, offset + length));
    offset += length;
    if (offset > packet.length) throw damaged("a NAL unit is longer than its packet");
  }
}
