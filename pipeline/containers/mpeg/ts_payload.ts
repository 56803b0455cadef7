/** Joins the packets of one PID into the payloads of its PES packets, and notices what is lost on the way. */

import type { NoticeRecord } from "../../../codecs/common/codec.ts";
import type { Packet } from "../../../codecs/common/packet.ts";
import { concatBytes, sameBytes } from "../../../runtime/bytes.ts";
import { damageNotice } from "../track.ts";
import { PES_PREFIX_BYTES, PesClock, readPesHeader, startsPes } from "./pes.ts";
import type { TsPacket } from "./ts_packets.ts";

/** A PES header has at most 255 bytes after its 9 fixed ones. */
const MAX_HEADER_BYTES = 264;

export class PayloadJoiner {
  readonly #clock = new PesClock();
  #events: (Packet | NoticeRecord)[] = [];
  #previous: TsPacket | undefined;
  /** The start of a PES packet, until its header is whole. */
  #header: Uint8Array | undefined;
  /** Absent while waiting for a PES packet to start. */
  #pieces: Uint8Array[] | undefined;
  #timestamp: number | undefined;
  #hasStarted = false;

  add(packet: TsPacket): void {
    const previous = this.#previous?.pid === packet.pid ? this.#previous : undefined;
    this.#previous = packet.payload.length > 0 ? packet : undefined;
    const step = (packet.counter - (previous ?? packet).counter) & 15;
    // A packet may be sent twice (2.4.3.3).
    if (step === 0 && previous && sameBytes(previous.payload, packet.payload)) return;
    if (step > 1 && !packet.isDiscontinuous) this.#lose("video packets of the transport stream are lost");
    if (packet.isCorrupt) this.#lose("video packets of the transport stream are marked as corrupt");
    if (packet.isScrambled) return this.#drop("part of the video is scrambled");
    if (packet.opens) {
      this.#release();
      [this.#header, this.#pieces] = [new Uint8Array(), undefined];
    }
    if (this.#header) this.#readHeader(concatBytes([this.#header, packet.payload]));
    else this.#pieces?.push(packet.payload);
  }

  /** Gives out all that has come. The length that a PES packet states is often wrong, and is not waited for. */
  take(): (Packet | NoticeRecord)[] {
    this.#release();
    return this.#events.splice(0);
  }

  #readHeader(bytes: Uint8Array): void {
    this.#header = bytes;
    if (bytes.length <= PES_PREFIX_BYTES) return;
    const { length, pts, isScrambled } = readPesHeader(bytes);
    if (!startsPes(bytes) || length > MAX_HEADER_BYTES) return this.#drop("a video PES header is broken");
    if (isScrambled) return this.#drop("part of the video is scrambled");
    if (length > bytes.length) return;
    [this.#header, this.#pieces, this.#hasStarted] = [undefined, [bytes.subarray(length)], true];
    this.#timestamp = this.#clock.seconds(pts);
  }

  #release(): void {
    const data = concatBytes(this.#pieces?.splice(0) ?? []);
    if (data.length === 0) return;
    this.#events.push({ data, timestamp: this.#timestamp });
    this.#timestamp = undefined;
  }

  /** What a capture lacks before its first picture is no loss. */
  #lose(message: string): void {
    if (this.#hasStarted) this.#events.push(damageNotice(message));
  }

  #drop(message: string): void {
    this.#release();
    if (this.#pieces || this.#header) this.#lose(message);
    this.#header = this.#pieces = undefined;
  }
}
