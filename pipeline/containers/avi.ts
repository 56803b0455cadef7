/** Reads AVI, with OpenDML's further RIFF lists, as one row of chunks. Its index is not needed for that. */

import { reduceFraction } from "../../codecs/common/fraction.ts";
import { checkPacketSize } from "../../codecs/common/limits.ts";
import { codecTagged } from "../../codecs/mod.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { textOf, viewOf } from "../../runtime/bytes.ts";
import { readBitmapHeader } from "./bitmap_header.ts";
import { withMeasuredRate } from "./frame_rate.ts";
import { chooseTrack, unsupportedCodec } from "./refusals.ts";
import { skipTo } from "./resync.ts";
import { CUT_SHORT, damageNotice, type Packets, type Track, type TrackPacket } from "./track.ts";

const CHUNK_HEADER_BYTES = 8;
const LIST_HEADER_BYTES = 12;
const CHUNK_ID = /^(\d\d(d[bc]|wb|pc|tx|sb|ix)|ix\d\d|idx1|indx|JUNK|LIST|RIFF)$/;
/** Of the fields read from strh and vprp, each of which ends by this offset. */
const FIELD_BYTES = 32;

interface Stream {
  number: number;
  type: string;
  /** Seconds that a chunk stands for. */
  tick: number;
  format: Uint8Array;
  /** The shape of the whole picture, width by height. */
  aspect?: [number, number];
}

async function peekChunk(reader: ByteReader): Promise<{ id: string; size: number } | undefined> {
  const header = await reader.peek(CHUNK_HEADER_BYTES);
  if (header.length < CHUNK_HEADER_BYTES) return undefined;
  return { id: textOf(header.subarray(0, 4)), size: viewOf(header).getUint32(4, true) };
}

/** Chunks start on even bytes. */
async function readChunk(reader: ByteReader, size: number): Promise<Uint8Array> {
  checkPacketSize(size, "an AVI chunk");
  await reader.skip(CHUNK_HEADER_BYTES);
  return (await reader.read(size + size % 2)).subarray(0, size);
}

/** Reads up to the list of samples, and gives where that is said to end. */
async function readHeaders(reader: ByteReader): Promise<{ streams: Stream[]; end: number }> {
  const streams: Stream[] = [];
  for (let chunk; (chunk = await peekChunk(reader));) {
    if (chunk.id === "RIFF" || chunk.id === "LIST") {
      const end = reader.position + CHUNK_HEADER_BYTES + chunk.size;
      if (textOf(await reader.read(LIST_HEADER_BYTES)).endsWith("movi")) return { streams, end };
      continue;
    }
    const content = await readChunk(reader, chunk.size);
    const [view, stream] = [viewOf(content), streams.at(-1)];
    if (chunk.id === "strf" && stream) stream.format = content;
    if (content.length < FIELD_BYTES) continue;
    if (chunk.id === "vprp" && stream) stream.aspect = [view.getUint16(22, true), view.getUint16(20, true)];
    if (chunk.id !== "strh") continue;
    const tick = view.getUint32(20, true) / view.getUint32(24, true);
    streams.push({ number: streams.length, type: textOf(content.subarray(0, 4)), tick, format: new Uint8Array() });
  }
  return { streams, end: Infinity };
}

/** Empty chunks make the frame before them last longer. Times are those of decoding order. */
async function* readSamples(reader: ByteReader, { number, tick }: Stream, statedEnd: number): Packets {
  const ids = ["dc", "db"].map((kind) => String(number).padStart(2, "0") + kind);
  let held: Required<Pick<TrackPacket, "data" | "timestamp" | "duration">> | undefined;
  let lostAt: number | undefined;
  let isWhole = true;
  for (let count = 0, chunk; isWhole && (chunk = await peekChunk(reader));) {
    if (!CHUNK_ID.test(chunk.id)) {
      lostAt ??= reader.position;
      if (!await skipTo(reader, ids)) break;
    } else if (chunk.id === "RIFF" || chunk.id === "LIST") {
      const end = reader.position + CHUNK_HEADER_BYTES + chunk.size;
      const form = textOf((await reader.read(LIST_HEADER_BYTES)).subarray(CHUNK_HEADER_BYTES));
      if (form === "movi") statedEnd = end;
      else if (form !== "rec " && chunk.id === "LIST") await reader.seek(end + end % 2);
    } else if (!ids.includes(chunk.id)) {
      isWhole = await reader.skip(CHUNK_HEADER_BYTES + chunk.size);
      await reader.skip(chunk.size % 2);
    } else {
      if (lostAt !== undefined) yield damageNotice(`the AVI file is damaged at byte ${lostAt}`);
      lostAt = undefined;
      const data = await readChunk(reader, chunk.size);
      isWhole = data.length === chunk.size;
      if (isWhole && data.length > 0) {
        if (held) yield held;
        held = { data, timestamp: count * tick, duration: 0 };
      }
      if (held) held.duration += tick;
      count++;
    }
  }
  if (held) yield held;
  // A writer that cannot seek leaves the size at its largest.
  if (!isWhole || (lostAt === undefined && reader.position + 1 < statedEnd && statedEnd < 2 ** 32)) {
    yield damageNotice(CUT_SHORT);
  } else if (lostAt !== undefined && lostAt < statedEnd) {
    yield damageNotice(`the AVI file is damaged at byte ${lostAt}`);
  }
}

/** AVI has no times of display. Frames that are reordered get theirs by adding up the durations. */
async function* withoutTimestamps(packets: Packets): Packets {
  for await (const packet of packets) yield "data" in packet ? { ...packet, timestamp: undefined } : packet;
}

export async function openAvi(reader: ByteReader, wanted?: number): Promise<Track> {
  const { streams, end } = await readHeaders(reader);
  const stream = chooseTrack(
    streams.filter(({ type }) => type === "vids"),
    wanted,
    streams.some(({ type }) => type === "auds"),
    ({ format }) => Number(codecTagged(readBitmapHeader(format).tag) !== undefined),
  );
  const { tag, size, description } = readBitmapHeader(stream.format);
  const entry = codecTagged(tag);
  if (!entry) throw unsupportedCodec(tag);
  if (!(stream.tick > 0 && stream.tick < Infinity)) stream.tick = 1 / 25;
  const { aspect, tick } = stream;
  const stated: Track = {
    codec: entry.name,
    options: { framing: "packets", description, containerSize: size },
    presentation: { sampleAspect: aspect && size && reduceFraction(aspect[0] * size[1], aspect[1] * size[0]) },
    packets: readSamples(reader, stream, end),
  };
  const track = await withMeasuredRate(stated, reader, tick);
  return { ...track, packets: withoutTimestamps(track.packets) };
}
