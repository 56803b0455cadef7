/** Names what is wrong with files and tracks that pelpipe cannot decode. */

import { startsWithText } from "../../runtime/bytes.ts";
import { damaged, PelpipeError, unsupported } from "../../runtime/errors.ts";

/** Codecs that pelpipe lacks, and the tags that containers give them. */
const FOREIGN_CODECS: Readonly<Record<string, RegExp>> = {
  "VP8": /^(VP80|vp08|V_VP8)$/,
  "MPEG-1": /^(V_MPEG1|mpg1)$/i,
  "MPEG-2": /^(V_MPEG2|m2v1|mpg2)$/i,
  "MPEG-2 or MPEG-4 Part 2 (mp4v)": /^mp4v$/,
  "MPEG-4 Part 2": /^(V_MPEG4\/ISO\/A?S?P|FMP4|XVID|DIVX|DX50)$/i,
  "ProRes": /^(V_PRORES|ap(c[hnso]|4[hx]))$/,
  "FFV1": /^(V_)?FFV1$/,
  "JPEG": /^(V_MJPEG|jpeg|MJPG)$/,
  "VVC": /^(vv[ci]1|V_MPEGI\/ISO\/VVC)$/,
};

/** Bare AAC, MP3 and AC-3. */
const AUDIO_FRAME_STARTS = ["\xff\xf1", "\xff\xf9", "\xff\xfb", "\x0b\x77"];
const FOREIGN_CONTAINERS: Readonly<Record<string, string>> = {
  "ASF (WMV)": "\x30\x26\xb2\x75\x8e\x66\xcf\x11",
  "MXF": "\x06\x0e\x2b\x34\x02\x05\x01\x01",
  "Ogg": "OggS\0",
  "RealMedia": ".RMF",
  "NUT": "nut/multi",
};
const REMUX = "is not supported; `ffmpeg -i IN -c copy OUT.mkv` moves its video to one that is";

export function unsupportedCodec(tag: string): PelpipeError {
  const title = Object.keys(FOREIGN_CODECS).find((title) => FOREIGN_CODECS[title].test(tag));
  return unsupported(`the codec ${title ?? JSON.stringify(tag)}`);
}

export function codecChange(): PelpipeError {
  return unsupported("a change of codec within a track");
}

export function encryptedTrack(how = "encrypted"): PelpipeError {
  return new PelpipeError("unsupported", `the video track is ${how}, which is not supported`);
}

export function noVideo(hasAudio: boolean): PelpipeError {
  return damaged(`it has no video track${hasAudio ? ", only audio" : ""}`);
}

export function noSuchTrack(wanted: number, count: number): PelpipeError {
  return new PelpipeError("usage", `there is no video track ${wanted}: it has ${count}, numbered from 0`);
}

/**
 * The video track that was asked for, or else the first of the highest rank.
 * @param rank Puts cover art and codecs that pelpipe lacks behind the others.
 */
export function chooseTrack<T>(
  videos: T[],
  wanted: number | undefined,
  hasAudio: boolean,
  rank: (track: T) => number = () => 0,
): T {
  if (videos.length === 0) throw noVideo(hasAudio);
  if (wanted === undefined) return videos.reduce((best, track) => rank(track) > rank(best) ? track : best);
  if (wanted >= videos.length) throw noSuchTrack(wanted, videos.length);
  return videos[wanted];
}

/** Why a file that nothing recognises cannot be decoded. Two bytes say too little to be asked sooner. */
export function unknownFormat(head: Uint8Array): PelpipeError {
  if (AUDIO_FRAME_STARTS.some((start) => startsWithText(head, start))) return noVideo(true);
  const known = "Annex B, OBUs, IVF, MP4, MOV, Matroska, WebM, MPEG-TS, MPEG-PS, AVI, FLV, HEIC, AVIF or records";
  return damaged(`this is not video that pelpipe knows (${known})`);
}

/** Why a file cannot be decoded, if its first bytes are those of a well-known format that pelpipe does not read. */
export function foreignFormat(head: Uint8Array): PelpipeError | undefined {
  const starts = (...magics: string[]): boolean => magics.some((magic) => startsWithText(head, magic));
  if (starts("YUV4MPEG2")) return damaged("this is a Y4M file, which is decoded already");
  if (starts("RIFF") && startsWithText(head.subarray(8), "WAVE") || starts("ID3", "fLaC")) return noVideo(true);
  const container = Object.keys(FOREIGN_CONTAINERS).find((name) => starts(FOREIGN_CONTAINERS[name]));
  if (container) return new PelpipeError("unsupported", `the ${container} container ${REMUX}`);
  if (starts("\0\0\x01\xb3")) return unsupported("the codec MPEG-1 or MPEG-2");
}
