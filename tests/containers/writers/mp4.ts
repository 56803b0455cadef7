/** Writes MP4 files. Times are in ticks of a clock of 1000 a second, 40 to a frame, unless `timeOf` says otherwise. */

import { be, bytes, zeros } from "./clip.ts";

export function box(type, ...content) {
  const body = bytes(content);
  return bytes(be(4, 8 + body.length), type, body);
}

export const fullBox = (type, flags, ...content) => box(type, be(4, flags), content);
const table = (type, rows) => fullBox(type, 0, be(4, rows.length), rows.map((row) => be(4, ...row)));
const matrixOf = ([a, b, c, d]) => be(4, ...[a, b, 0, c, d, 0, 0, 0, 2 ** 14].map((value) => value * 2 ** 16));

const FILE_TYPE = box("ftyp", "isom", zeros(4));

export function sampleEntry(clip, { tag = clip.tags.mp4, record = clip.record, boxes = [] } = {}) {
  return box(tag, zeros(24), be(2, ...clip.size), zeros(50), record && box(clip.configurationBox, record), boxes);
}

/** @param samples Each may name its `entry`, from 1. */
export function trak(entries, samples, offset, options = {}) {
  const { id = 1, matrix = [1, 0, 0, 1], edits, timescale = 1000, timeOf = (slot) => 40 * slot, handler } = options;
  const offsets = samples.map(({ data }) => [(offset += data.length) - data.length]);
  const sampleTable = box(
    "stbl",
    fullBox("stsd", 0, be(4, entries.length), entries),
    table("stts", samples.map((_, i) => [1, timeOf(i + 1) - timeOf(i)])),
    table("ctts", samples.map(({ slot }, i) => [1, timeOf(slot) - timeOf(i)])),
    table("stss", samples.flatMap(({ isKey }, i) => isKey ? [[i + 1]] : [])),
    table("stsc", samples.map(({ entry = 1 }, i) => [i + 1, 1, entry])),
    fullBox("stsz", 0, be(4, 0, samples.length, ...samples.map(({ data }) => data.length))),
    table("stco", offsets),
  );
  return box(
    "trak",
    fullBox("tkhd", 3, be(4, 0, 0, id), zeros(24), matrixOf(matrix), be(4, ...options.displaySize ?? [0, 0])),
    edits && box("edts", table("elst", edits.map(([start, duration]) => [duration, start, 2 ** 16]))),
    options.boxes,
    box(
      "mdia",
      fullBox("mdhd", 0, be(4, 0, 0, timescale, 0, 0)),
      fullBox("hdlr", 0, zeros(4), handler ?? "vide", zeros(13)),
      box("minf", sampleTable),
    ),
  );
}

export function moov(...boxes) {
  return box("moov", fullBox("mvhd", 0, be(4, 0, 0, 1000, 0), zeros(16), matrixOf([1, 0, 0, 1]), zeros(28)), boxes);
}

export function writeMp4(clip, options = {}) {
  const { entries = [sampleEntry(clip, options)], before = [], otherTracks = [], isIndexLast } = options;
  const data = box("mdat", clip.samples.map(({ data }) => data));
  const index = (offset) => moov(otherTracks, trak(entries, clip.samples, offset, { ...options, boxes: [] }));
  const head = bytes(FILE_TYPE, before);
  if (isIndexLast) return bytes(head, data, index(head.length + 8));
  return bytes(head, index(head.length + index(0).length + 8), data);
}

export function initSegment(entries) {
  return bytes(FILE_TYPE, moov(trak(entries, [], 0), box("mvex", fullBox("trex", 0, be(4, 1, 1, 0, 0, 0)))));
}

export function fragments({ samples }, { length = 5, entry = 1, timeOf = (slot) => 40 * slot, between } = {}) {
  return Array.from({ length: Math.ceil(samples.length / length) }, (_, number) => {
    const first = number * length;
    const part = samples.slice(first, first + length);
    const rows = part.map(({ data, slot, isKey }, i) => {
      const time = timeOf(first + i);
      return be(4, timeOf(first + i + 1) - time, data.length, isKey ? 0 : 0x10000, timeOf(slot) - time);
    });
    const header = [fullBox("tfhd", 0x20002, be(4, 1, entry)), fullBox("tfdt", 0, be(4, timeOf(first)))];
    const moof = (offset) =>
      box(
        "moof",
        fullBox("mfhd", 0, be(4, number)),
        box("traf", header, fullBox("trun", 0xf01, be(4, part.length, offset), rows)),
      );
    return bytes(moof(moof(0).length + 8), box("mdat", part.map(({ data }) => data)), between);
  });
}

export function writeFragmented(clip, options) {
  return bytes(initSegment([sampleEntry(clip)]), fragments(clip, options));
}
