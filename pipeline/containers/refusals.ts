/** Names what is wrong with files that pelpipe cannot decode, where the container library says too little. */

import { startsWithText } from "../../runtime/bytes.ts";
import { damaged, PelpipeError, unsupported } from "../../runtime/errors.ts";
import type { ContainerKind } from "./container_kinds.ts";
import { openingPayload, type PacketGrid, TS_PACKET_BYTES } from "./ts_packets.ts";

/** By the container library's name, or else by the container's own. */
const CODEC_TITLES: Readonly<Record<string, string>> = {
  av1: "AV1",
  vp8: "VP8",
  prores: "ProRes",
  AV01: "AV1",
  VP80: "VP8",
  V_MPEG1: "MPEG-1",
  V_MPEG2: "MPEG-2",
  V_PRORES: "ProRes",
  V_FFV1: "FFV1",
  "V_MS/VFW/FOURCC": "of this Video for Windows track (such as FFV1)",
  "V_MPEG4/ISO/ASP": "MPEG-4 Part 2",
  mp4v: "MPEG-2 or MPEG-4 Part 2 (mp4v)",
  m2v1: "MPEG-2",
  vvc1: "VVC",
  vvi1: "VVC",
};
/** stream_type of a program map table (ITU-T H.222.0, Table 2-34). */
const TS_CODEC_TITLES: Readonly<Record<number, string>> = { 1: "MPEG-1", 2: "MPEG-2", 16: "MPEG-4 Part 2", 51: "VVC" };

/** Bare AAC, MP3 and AC-3. */
const AUDIO_FRAME_STARTS = ["\xff\xf1", "\xff\xf9", "\xff\xfb", "\x0b\x77"];

const REMUX = "is not supported; `ffmpeg -i IN -c copy OUT.mkv` moves its video to one that is";

export function unsupportedCodec(id: string): PelpipeError {
  return unsupported(`the codec ${Object.hasOwn(CODEC_TITLES, id) ? CODEC_TITLES[id] : JSON.stringify(id)}`);
}

export function encryptedTrack(): PelpipeError {
  return new PelpipeError("unsupported", "the video track is encrypted, which is not supported");
}

export function audioOnly(): PelpipeError {
  return damaged("it has no video track, only audio");
}

/** Why a file that nothing recognises cannot be decoded. Two bytes say too little to be asked sooner. */
export function unknownFormat(head: Uint8Array): PelpipeError {
  if (AUDIO_FRAME_STARTS.some((start) => startsWithText(head, start))) return audioOnly();
  return damaged("this is not video that pelpipe knows (Annex B, IVF, MP4, MOV, Matroska, WebM, MPEG-TS or records)");
}

/** Why a file cannot be decoded, if its first bytes are those of a well-known format that pelpipe does not read. */
export function foreignFormat(head: Uint8Array): PelpipeError | undefined {
  const starts = (...magics: string[]): boolean => magics.some((magic) => startsWithText(head, magic));
  const isRiff = (form: string): boolean => starts("RIFF") && startsWithText(head.subarray(8), form);
  const container = (name: string): PelpipeError => new PelpipeError("unsupported", `the ${name} container ${REMUX}`);
  if (starts("YUV4MPEG2")) return damaged("this is a Y4M file, which is decoded already");
  if (isRiff("WAVE") || starts("ID3", "fLaC")) return audioOnly();
  if (isRiff("AVI ")) return container("AVI");
  if (starts("FLV\x01")) return container("FLV");
  if (starts("\0\0\x01\xba")) return container("MPEG program stream");
  if (starts("\0\0\x01\xb3")) return unsupported("the codec MPEG-1 or MPEG-2");
  // A temporal delimiter, then a sequence header.
  if (starts("\x12\0\x0a")) return unsupportedCodec("av1");
}

const PMT_TABLE_ID = 2;
const PMT_FIXED_BYTES = 12;
const PMT_ENTRY_BYTES = 5;
const PMT_CRC_BYTES = 4;

/** The stream types that the program map tables in the first packets list. */
function* streamTypes(head: Uint8Array, { slotBytes, phase }: PacketGrid): Generator<number> {
  for (let packet = phase; packet < head.length; packet += slotBytes) {
    const payload = openingPayload(head.subarray(packet, packet + TS_PACKET_BYTES));
    const table = payload?.subarray(1 + payload[0]);
    if (table?.[0] !== PMT_TABLE_ID) continue;
    const lengthAt = (at: number): number => (table[at] & 0x0f) << 8 | table[at + 1];
    const end = Math.min(table.length, 3 + lengthAt(1) - PMT_CRC_BYTES);
    let entry = PMT_FIXED_BYTES + lengthAt(PMT_FIXED_BYTES - 2);
    for (; entry < end; entry += PMT_ENTRY_BYTES + lengthAt(entry + 3)) yield table[entry];
  }
}

/** A ContentEncodings element with a ContentEncryption element soon after. */
// deno-lint-ignore no-control-regex
const MATROSKA_ENCRYPTION = /\x6d\x80[\x00-\xff]{1,64}?\x50\x35/;

/** Why the container library finds no video track, if that is because it left one out. */
export function hiddenTrack(head: Uint8Array, kind: ContainerKind): PelpipeError | undefined {
  if (kind.name === "Matroska") {
    const text = Array.from(head, (byte) => String.fromCharCode(byte)).join("");
    const tracks = text.split("\x1f\x43\xb6\x75")[0]; // Up to the first Cluster.
    return MATROSKA_ENCRYPTION.test(tracks) ? encryptedTrack() : undefined;
  }
  if (kind.name !== "MPEG-TS") return undefined;
  const title = [...streamTypes(head, kind.grid)].map((type) => TS_CODEC_TITLES[type]).find(Boolean);
  return title ? unsupported(`the codec ${title}`) : undefined;
}
