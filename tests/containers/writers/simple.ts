/** Writes AVI, FLV and IVF. */

import { be, bytes, le, withStartCodes, zeros } from "./clip.ts";

function chunk(id, ...content) {
  const body = bytes(content);
  return bytes(id, le(4, body.length), body, zeros(body.length % 2));
}

export const bitmapHeader = (clip) => bytes(le(4, 40, ...clip.size, 0), clip.tags.fourcc, zeros(20));

/** The video is the second stream. Each frame is followed by `gap` empty ones. */
export function writeAvi(clip, { gap = 0 } = {}) {
  const stream = (type, format) =>
    chunk("LIST", "strl", chunk("strh", type, zeros(16), le(4, 1, 25 * (1 + gap)), zeros(28)), chunk("strf", format));
  const frames = withStartCodes(clip).samples
    .map(({ data }) => [chunk("01dc", data), Array(gap).fill(chunk("01dc")), chunk("00wb", "odd")]);
  const headers = chunk("LIST", "hdrl", chunk("avih", zeros(56)), stream("auds"), stream("vids", bitmapHeader(clip)));
  return bytes(
    chunk("RIFF", "AVI ", headers, chunk("LIST", "movi", frames.slice(0, 3))),
    chunk("RIFF", "AVIX", chunk("LIST", "movi", frames.slice(3))),
  );
}

export function writeFlv(clip, { isEnhanced = clip.codec !== "h264", timeOf = (slot) => 40 * slot } = {}) {
  const tag = (type, time, ...content) => {
    const body = bytes(content);
    return [type, be(3, body.length, time), zeros(4), body, be(4, body.length + 11)];
  };
  const head = (packetType, offset) =>
    isEnhanced
      ? [0x90 + packetType, clip.tags.mp4, packetType && clip.sets ? be(3, offset) : []]
      : [0x17, packetType, be(3, offset)];
  return bytes(
    ["FLV\x01\x05", be(4, 9, 0), tag(8, 0, "audio"), clip.record && tag(9, 0, head(0, 0), clip.record)],
    clip.samples.map(({ data, slot }, i) => tag(9, timeOf(i), head(1, timeOf(slot) - timeOf(i)), data)),
  );
}

export function writeIvf(clip, { timeOf = (slot) => 40 * slot } = {}) {
  return bytes(
    ["DKIF", le(2, 0, 32), clip.tags.fourcc, le(2, ...clip.size), le(4, 1000, 1, clip.samples.length, 0)],
    withStartCodes(clip).samples.map(({ data, slot }) => [le(4, data.length), le(8, timeOf(slot)), data]),
  );
}
