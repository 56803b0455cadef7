/** Notices whole packets that a transport stream has lost, by their continuity counters (ITU-T H.222.0, 2.4.3.3). */

import { openingPayload, TS_HAS_ADAPTATION, TS_PACKET_BYTES } from "./ts_packets.ts";

const PID_MASK = 0x1fff;
const HAS_PAYLOAD = 0x10;
const COUNTER_MASK = 0x0f;
// Flags of the adaptation field.
const DISCONTINUITY = 0x80;
const RANDOM_ACCESS = 0x40;

/** Whether a packet opens a PES packet whose stream_id is one of video's, 0xE0 to 0xEF. */
function startsVideo(packet: Uint8Array): boolean {
  const pes = openingPayload(packet);
  return pes !== undefined && pes[0] === 0 && pes[1] === 0 && pes[2] === 1 && pes[3] >> 4 === 0xe;
}

export class ContinuityChecker {
  hasLostVideo = false;
  readonly #counters = new Map<number, number>();
  readonly #videoPids = new Set<number>();
  #checked = 0;

  /**
   * Takes packets in order. Those that it has seen before are ignored.
   * @param first The place of the first in the stream, in packets.
   */
  observe(packets: Uint8Array, first: number = this.#checked): void {
    if (first > this.#checked) return;
    for (let at = (this.#checked - first) * TS_PACKET_BYTES; at < packets.length; at += TS_PACKET_BYTES) {
      this.#checked++;
      const control = packets[at + 3];
      const pid = (packets[at + 1] << 8 | packets[at + 2]) & PID_MASK;
      const flags = control & TS_HAS_ADAPTATION && packets[at + 4] > 0 ? packets[at + 5] : 0;
      const counter = control & COUNTER_MASK;
      // Files that are joined end to end start their count again, at a key frame.
      if (flags & DISCONTINUITY || (flags & RANDOM_ACCESS && counter === 0)) this.#counters.delete(pid);
      if (!(control & HAS_PAYLOAD)) continue;
      const step = (counter - (this.#counters.get(pid) ?? counter)) & COUNTER_MASK;
      this.hasLostVideo ||= step > 1 && this.#videoPids.has(pid);
      if (startsVideo(packets.subarray(at, at + TS_PACKET_BYTES))) this.#videoPids.add(pid);
      this.#counters.set(pid, counter);
    }
  }
}
