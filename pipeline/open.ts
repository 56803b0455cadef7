/** Recognises an input by its content and opens it. */

import type { ParserOptions } from "../codecs/common/codec.ts";
import type { Frame } from "../codecs/common/frame.ts";
import type { ByteReader } from "../runtime/byte_reader.ts";
import { PelpipeError } from "../runtime/errors.ts";
import { MAGIC_BYTES, openTrack } from "./containers/open_track.ts";
import { noSuchTrack } from "./containers/refusals.ts";
import { type Track, trackInput } from "./containers/track.ts";
import type { BufferLender, Input, InputRecord, NoticeRecord, StreamRecord } from "./engine/records.ts";
import { startsWithMagic } from "./wire/layout.ts";

export interface OpenOptions extends Pick<ParserOptions, "operatingPoint" | "allLayers"> {
  /** Which video track of a container, from 0. */
  track?: number;
  /** In seconds from the first frame. */
  start?: number;
  /** Apply the container's edit list, crop, rotation and mirror. */
  asShown?: boolean;
}

export interface OpenInput extends Input {
  /** Releases what opening took. The reader's source stays the caller's to close. */
  close(): void;
}

async function openRecords(reader: ByteReader): Promise<Input> {
  const { RecordDecoder } = await import("./wire/decoder.ts");
  const decoder = new RecordDecoder(reader);
  const { codec, stages, keepSections } = await decoder.next() as StreamRecord;
  return {
    codec,
    stages,
    keepSections,
    async *records(lend?: BufferLender): AsyncGenerator<InputRecord> {
      for (let record; (record = await decoder.next(lend));) yield record as InputRecord;
    },
  };
}

/** Says which of the container's instructions to viewers are not followed. */
function noticesOf(
  { presentation: { crop, rotation, mirror }, edits, hasAlpha }: Track,
  isShown = false,
): NoticeRecord[] {
  const turns = [rotation && `rotation of ${rotation} degrees`, mirror && `${mirror} mirror`];
  const ignored = isShown ? [] : [edits && "edit list", crop && "crop", ...turns].filter(Boolean);
  const subject = `the file's ${ignored.join(" and ")} ${ignored.length > 1 ? "are" : "is"}`;
  return [
    ...ignored.length > 0 ? [`${subject} not applied: every frame is output as coded`] : [],
    ...hasAlpha ? ["the file's alpha channel is left out; `frames` keeps it"] : [],
  ].map((message) => ({ type: "notice", message, damage: false }));
}

async function* prefixed<T>(first: T[], rest: AsyncIterable<T>): AsyncGenerator<T> {
  yield* first;
  yield* rest;
}

async function openBitstream(reader: ByteReader, options: OpenOptions): Promise<Input> {
  const { track: wanted, start, asShown, operatingPoint, allLayers } = options;
  const track = await openTrack(reader, wanted);
  const notices = noticesOf(track, asShown);
  if (!track.still && (start || (asShown && track.edits))) {
    const { seekRecords } = await import("./seek/records.ts");
    const edits = asShown ? track.edits : undefined;
    const records = seekRecords(reader, wanted, {
      ...track,
      edits,
      options: { ...track.options, operatingPoint, allLayers },
    }, start);
    return { codec: track.codec, stages: [], records: () => prefixed<InputRecord>(notices, records) };
  }
  const input = trackInput(notices.length > 0 ? { ...track, packets: prefixed(notices, track.packets) } : track);
  if (!track.still) return input;
  if (start) throw new PelpipeError("usage", `${start} s is past the end: it is a still image`);
  const { joinTiles } = await import("./pictures/mosaic.ts");
  return {
    ...input,
    imageSize: [track.still.colour.width, track.still.colour.height],
    async *finish(tiles: AsyncIterable<Frame>): AsyncGenerator<Frame> {
      yield await joinTiles(tiles, track);
    },
  };
}

async function withOrientation(input: Input): Promise<Input> {
  const { asShown } = await import("./pictures/orient.ts");
  return {
    ...input,
    async *finish(frames: AsyncIterable<Frame>): AsyncGenerator<Frame> {
      for await (const frame of input.finish?.(frames) ?? frames) yield asShown(frame);
    },
  };
}

export async function openInput(reader: ByteReader, options: OpenOptions = {}): Promise<OpenInput> {
  const close = (): void => reader.dropCopy();
  try {
    const isRecords = startsWithMagic(await reader.peek(MAGIC_BYTES));
    if (isRecords && options.track) throw noSuchTrack(options.track, 1);
    if (isRecords && options.start) {
      throw new PelpipeError("usage", "records cannot be sought in: give parse the start");
    }
    const input = await (isRecords ? openRecords(reader) : openBitstream(reader, options));
    return { ...options.asShown ? await withOrientation(input) : input, close };
  } catch (error) {
    close();
    throw error;
  }
}
