/** Reads what a moov box says about its tracks (ISO/IEC 14496-12, 8.2 to 8.6). */

import { type CodecEntry, CODECS, codecTagged } from "../../../codecs/mod.ts";
import { Fields } from "../fields.ts";
import { aspectFromDisplaySize, followedBy, type Matrix, orientationOf, UPRIGHT } from "../geometry.ts";
import type { Edit, Track } from "../track.ts";
import { type Box, boxesIn, findBox, findBoxes, FullBox } from "./boxes.ts";
import { namesAlpha, readAppearance, readCleanAperture } from "./properties.ts";

/** Of a VisualSampleEntry: before its size, and from there to its boxes. */
const ENTRY_BYTES = { beforeSize: 24, afterSize: 50 };
const EMPTY_EDIT = -1;

export interface SampleEntry {
  tag: string;
  codec?: CodecEntry;
  size: [number, number];
  description?: Uint8Array;
  boxes: Box[];
}

export interface MovieTrack {
  id: number;
  handler: string;
  /** Ticks a second. */
  timescale: number;
  entries: SampleEntry[];
  /** The content of the moov, trak and stbl boxes. */
  movie: Uint8Array;
  trak: Uint8Array;
  table?: Uint8Array;
  /** The track whose luma is this one's opacity. */
  alpha?: MovieTrack;
}

function readSampleEntry({ type: tag, content }: Box): SampleEntry {
  const fields = new Fields(content).skip(ENTRY_BYTES.beforeSize);
  const size: [number, number] = [fields.uint(2), fields.uint(2)];
  const boxes = boxesIn(fields.skip(ENTRY_BYTES.afterSize).bytes());
  const record = (codec?: CodecEntry): Box | undefined => boxes.find(({ type }) => type === codec?.configurationBox);
  // Cameras have tags of their own for plain H.264 and HEVC. The configuration record gives those away.
  const codec = codecTagged(tag) ?? (tag === "encv" ? undefined : CODECS.find(record));
  return { tag, codec, size, description: record(codec)?.content, boxes };
}

export function readTracks(movie: Uint8Array): MovieTrack[] {
  return findBoxes(movie, "trak").map((trak) => {
    const table = findBox(trak, "mdia", "minf", "stbl");
    return {
      id: new FullBox(findBox(trak, "tkhd")).afterDates().uint(4),
      handler: new FullBox(findBox(trak, "mdia", "hdlr")).skip(4).code(),
      timescale: new FullBox(findBox(trak, "mdia", "mdhd")).afterDates().uint(4) || 1,
      entries: boxesIn(new FullBox(findBox(table, "stsd")).skip(4).bytes()).map(readSampleEntry),
      ...{ movie, trak, table },
    };
  });
}

/** As an animated AVIF has it. Only a codec whose samples need no configuration record can be read that way. */
export function findAlphaTrack(tracks: MovieTrack[], { id, entries: [{ codec }] }: MovieTrack): MovieTrack | undefined {
  return tracks.find(({ trak, entries: [entry] }) => {
    const type = entry?.boxes.find(({ type }) => type === "auxi");
    const isAuxiliary = new Fields(findBox(trak, "tref", "auxl") ?? new Uint8Array()).uint(4) === id;
    return isAuxiliary && entry?.codec === codec && !codec?.streamType && (!type || namesAlpha(type.content));
  });
}

function readMatrix(fields: Fields): Matrix {
  const [a, b, , c, d] = Array.from({ length: 9 }, () => fields.int(4) / 2 ** 16);
  return a * d === b * c ? UPRIGHT : [a, b, c, d];
}

/** How a track is to be shown, going by its first sample entry. */
export function readLook(track: MovieTrack): Pick<Track, "presentation" | "rounding" | "iccProfile"> {
  const { boxes, size } = track.entries[0];
  const { presentation, iccProfile } = readAppearance(boxes);
  const aperture = boxes.find(({ type }) => type === "clap");
  const crop = aperture && readCleanAperture(aperture.content, size);
  const movieHeader = new FullBox(findBox(track.movie, "mvhd")).afterDates();
  const header = new FullBox(findBox(track.trak, "tkhd")).afterDates();
  const matrix = readMatrix(header.skip(header.timeBytes + 24));
  const orientation = orientationOf(followedBy(matrix, readMatrix(movieHeader.skip(movieHeader.timeBytes + 20))));
  const displaySize = [header.uint(4) / 2 ** 16, header.uint(4) / 2 ** 16];
  // Writers that state the size after cropping or turning do not mean a stretch.
  const keepsSide = !crop && (displaySize[0] === size[0] || displaySize[1] === size[1]);
  const stretch = keepsSide && !presentation.sampleAspect ? aspectFromDisplaySize(size, displaySize) : undefined;
  return {
    presentation: { sampleAspect: stretch?.sampleAspect, ...presentation, crop, ...orientation },
    rounding: { sampleAspect: stretch?.rounding },
    iccProfile,
  };
}

/** The edits that show media, in seconds of the track's own time. */
export function readEdits({ movie, trak, timescale }: MovieTrack): Edit[] {
  const movieScale = new FullBox(findBox(movie, "mvhd")).afterDates().uint(4) || 1;
  const list = new FullBox(findBox(trak, "edts", "elst"));
  const edits: Edit[] = [];
  for (let count = list.count(2 * list.timeBytes + 4); count > 0; count--) {
    const [duration, start] = [list.uint(list.timeBytes), list.int(list.timeBytes)];
    list.skip(4); // media_rate
    const ticks = Math.round(duration * timescale / movieScale);
    if (start === EMPTY_EDIT || (duration === 0 && count > 1)) continue;
    edits.push({ start: start / timescale, end: duration === 0 ? Infinity : (start + ticks) / timescale });
  }
  return edits;
}
