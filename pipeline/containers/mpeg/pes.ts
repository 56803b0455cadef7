/** What transport and program streams share: PES packets, their clock, and stream types (ITU-T H.222.0). */

import { type CodecEntry, CODECS, sniffCodec } from "../../../codecs/mod.ts";
import { type PelpipeError, unsupported } from "../../../runtime/errors.ts";
import { encryptedTrack } from "../refusals.ts";
import { findSignature } from "../resync.ts";

export const PES_TICK = 1 / 90_000;
/** The start code, the stream id and the length. */
export const PES_PREFIX_BYTES = 6;
const CLOCK_PERIOD = 2 ** 33;
/** Ten seconds. A stream has a stamp at least every 0.7 (2.7.4). */
const MAX_STEP_TICKS = 900_000;
/** Video that pelpipe lacks, by stream_type (Table 2-34). */
const FOREIGN_TYPES: Readonly<Record<number, string>> = {
  ...{ 0x01: "MPEG-1", 0x02: "MPEG-2", 0x10: "MPEG-4 Part 2", 0x21: "JPEG 2000", 0x33: "VVC" },
  ...{ 0x42: "AVS", 0xea: "VC-1" },
};
/** H.264 under HLS's sample encryption. */
const ENCRYPTED_TYPE = 0xdb;

export interface PesHeader {
  /** Where the payload starts. May lie past the bytes that were given. */
  length: number;
  pts?: number;
  isScrambled: boolean;
}

export function startsPes(bytes: Uint8Array): boolean {
  return bytes[0] === 0 && bytes[1] === 0 && bytes[2] === 1;
}

export function isVideoId(streamId: number): boolean {
  return streamId >> 4 === 0xe;
}

function readStamp(bytes: Uint8Array, at: number): number {
  const low = (bytes[at + 1] << 8 | bytes[at + 2]) >> 1 << 15 | (bytes[at + 3] << 8 | bytes[at + 4]) >> 1;
  return (bytes[at] >> 1 & 7) * 2 ** 30 + low;
}

/** Reads the header of 2.4.3.6, or the older one of ISO/IEC 11172-1. */
export function readPesHeader(bytes: Uint8Array): PesHeader {
  let at = PES_PREFIX_BYTES;
  if (bytes[at] >> 6 === 2) {
    const pts = bytes[at + 1] & 0x80 && bytes[at + 2] >= 5 ? readStamp(bytes, at + 3) : undefined;
    return { length: at + 3 + (bytes[at + 2] ?? 0), pts, isScrambled: (bytes[at] & 0x30) !== 0 };
  }
  while (bytes[at] === 0xff) at++;
  if (bytes[at] >> 6 === 1) at += 2; // The buffer size.
  const stamps = bytes[at] >> 5 === 1 ? 1 + (bytes[at] >> 4 & 1) : 0;
  return { length: at + (5 * stamps || 1), pts: stamps ? readStamp(bytes, at) : undefined, isScrambled: false };
}

/** Turns 33-bit stamps, which wrap round once a day and jump where a stream is spliced, into seconds that run on. */
export class PesClock {
  #last: { pts: number; ticks: number } | undefined;
  #latest = -Infinity;
  #leastStep = Infinity;

  seconds(pts: number | undefined): number | undefined {
    if (pts === undefined) return undefined;
    const last = this.#last ?? { pts, ticks: pts };
    const step = pts - last.pts - Math.round((pts - last.pts) / CLOCK_PERIOD) * CLOCK_PERIOD;
    // A stream whose first step is that long is slow, not spliced.
    const isSplice = Math.abs(step) > MAX_STEP_TICKS && this.#leastStep <= MAX_STEP_TICKS;
    const ticks = isSplice ? this.#latest + this.#leastStep : last.ticks + step;
    if (step !== 0) this.#leastStep = Math.min(this.#leastStep, Math.abs(step));
    [this.#last, this.#latest] = [{ pts, ticks }, Math.max(this.#latest, ticks)];
    return ticks / 90_000;
  }
}

export function codecOfType(type: number | undefined): CodecEntry | undefined {
  return CODECS.find(({ streamType }) => streamType !== undefined && streamType === type);
}

export function isVideoType(type: number): boolean {
  return type in FOREIGN_TYPES || type === ENCRYPTED_TYPE || codecOfType(type) !== undefined;
}

/** A stream's codec, or why it cannot be decoded, if either is known. */
export type Verdict = CodecEntry | PelpipeError | undefined;

export function isCodec(verdict: Verdict): verdict is CodecEntry {
  return verdict !== undefined && !(verdict instanceof Error);
}

export function sniff(payload: Uint8Array): Verdict {
  // Annex B forbids these start codes, and the slices after them could pass for its parameter sets.
  if (findSignature(payload, "\0\0\x01\xb6") >= 0) return unsupported("the codec MPEG-4 Part 2");
  const isMpeg2 = ["\0\0\x01\xb3", "\0\0\x01\xb5"].some((code) => findSignature(payload, code) >= 0);
  return isMpeg2 ? unsupported("the codec MPEG-1 or MPEG-2") : codecOfType(sniffCodec(payload)?.streamType);
}

/** Recorders get the label wrong, so the bytes win if they show a codec that pelpipe has. */
export function weigh(sniffed: Verdict, type = 0): Verdict {
  if (type === ENCRYPTED_TYPE) return encryptedTrack();
  if (isCodec(sniffed)) return sniffed;
  return type in FOREIGN_TYPES ? unsupported(`the codec ${FOREIGN_TYPES[type]}`) : codecOfType(type) ?? sniffed;
}
