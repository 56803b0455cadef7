import { damaged } from "../../../runtime/errors.ts";

const MARKER_MASK = 0xe0;
const MARKER = 0xc0;

/** The frames of a packet: those that its superframe index lists (VP9 specification, annex B), or else itself. */
export function* splitSuperframe(packet: Uint8Array): Generator<Uint8Array> {
  const marker = packet[packet.length - 1];
  const frames = (marker & 7) + 1;
  const sizeBytes = ((marker >> 3) & 3) + 1;
  const index = packet.length - 2 - frames * sizeBytes;
  if ((marker & MARKER_MASK) !== MARKER || packet[index] !== marker) {
    if (packet.length > 0) yield packet;
    return;
  }
  for (let frame = 0, start = 0; frame < frames; frame++) {
    const at = index + 1 + frame * sizeBytes;
    const size = packet.subarray(at, at + sizeBytes).reduceRight((sum, byte) => sum * 256 + byte, 0);
    if (start + size > packet.length) throw damaged("a superframe's index lists more data than it has");
    if (size > 0) yield packet.subarray(start, start += size);
  }
}
