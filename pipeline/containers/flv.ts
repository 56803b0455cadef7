/** Reads FLV (Adobe's specification 10.1, Annex E) and its extension by Enhanced RTMP. */

import { codecTagged } from "../../codecs/mod.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { bigEndian, startsWithText, textOf, viewOf } from "../../runtime/bytes.ts";
import { Fields } from "./fields.ts";
import { rateOfPeriod, withMeasuredRate, withRate } from "./frame_rate.ts";
import { codecChange, encryptedTrack, noSuchTrack, noVideo, unsupportedCodec } from "./refusals.ts";
import { skipTo } from "./resync.ts";
import { CUT_SHORT, damageNotice, type Packets, type Track } from "./track.ts";

const TAG_HEADER_BYTES = 11;
/** After each tag, and after the file's header. */
const TAG_SIZE_BYTES = 4;
const FILE_HEADER_BYTES = 9;
const TAG_TYPES = { audio: 8, video: 9, script: 18 };
const IS_ENCRYPTED = 0x20;
const IS_ENHANCED = 0x80;
const COMMAND_FRAME = 5;
const PACKET_TYPES = { configuration: 0, frames: 1, framesWithoutOffset: 3, multitrack: 6, modifier: 7 };
/** By CodecID. 12 is not Adobe's, but is widely written. */
const CODEC_TAGS: Readonly<Record<number, string>> = { 2: "Sorenson H.263", 4: "VP6", 5: "VP6", 7: "avc1", 12: "hvc1" };
/** Enhanced FLV has a composition offset only for the codecs that reorder frames. */
const TAGS_WITH_OFFSET = ["avc1", "hvc1"];
/** In seconds. Streams have no end to tell that the video will not come. */
const MAX_VIDEO_DELAY = 60;

interface Tag {
  type: number;
  /** In milliseconds. */
  time: number;
  body: Uint8Array;
}

interface VideoBody {
  tag: string;
  trackId: number;
  packetType: number;
  offset: number;
  data: Uint8Array;
}

/** Gives the tags, and a message for each loss. */
async function* readTags(reader: ByteReader): AsyncGenerator<Tag | string> {
  let lostAt: number | undefined;
  for (let header; (header = await reader.peek(TAG_HEADER_BYTES)).length > 0;) {
    if (header.length < TAG_HEADER_BYTES) {
      if (lostAt === undefined) yield CUT_SHORT;
      break;
    }
    if (startsWithText(header, "FLV\x01")) {
      await reader.skip(Math.max(FILE_HEADER_BYTES, viewOf(header).getUint32(5)) + TAG_SIZE_BYTES);
      continue;
    }
    const fields = new Fields(header);
    const [type, size, time] = [fields.uint(1), fields.uint(3), fields.uint(3) + fields.uint(1) * 2 ** 24];
    const length = TAG_HEADER_BYTES + size;
    let isTag = Object.values(TAG_TYPES).includes(type & ~IS_ENCRYPTED) && fields.uint(3) === 0;
    // After a loss, only the size that is repeated after a tag tells it from chance.
    if (isTag && lostAt !== undefined) {
      isTag = bigEndian((await reader.peek(length + TAG_SIZE_BYTES)).subarray(length)) === length;
    }
    if (!isTag) {
      lostAt ??= reader.position;
      await reader.skip(1);
      if (!await skipTo(reader, [String.fromCharCode(TAG_TYPES.video)])) break;
      continue;
    }
    if (lostAt !== undefined) yield `the FLV file is damaged at byte ${lostAt}`;
    lostAt = undefined;
    const body = (await reader.read(length)).subarray(TAG_HEADER_BYTES);
    if (body.length < size) return yield CUT_SHORT;
    if (type === (TAG_TYPES.video | IS_ENCRYPTED)) throw encryptedTrack();
    yield { type, time, body };
    await reader.skip(TAG_SIZE_BYTES);
  }
  if (lostAt !== undefined) yield `the FLV file is damaged at byte ${lostAt}`;
}

/** What a video tag holds for each track. */
function* readVideo(body: Uint8Array): Generator<VideoBody> {
  const fields = new Fields(body);
  const first = fields.uint(1);
  if (body.length < 2 || (first >> 4 & 7) === COMMAND_FRAME) return;
  if (!(first & IS_ENHANCED)) {
    const tag = CODEC_TAGS[first & 15] ?? `FLV codec ${first & 15}`;
    return yield { tag, trackId: 0, packetType: fields.uint(1), offset: fields.int(3), data: fields.bytes() };
  }
  let packetType = first & 15;
  while (packetType === PACKET_TYPES.modifier) {
    const size = fields.uint(1) + 1;
    packetType = fields.skip(size === 256 ? fields.uint(2) + 1 : size).uint(1) & 15;
  }
  const layout = packetType === PACKET_TYPES.multitrack ? fields.uint(1) : undefined;
  const [hasManyTracks, hasManyCodecs] = [(layout ?? 0) >> 4 > 0, (layout ?? 0) >> 4 === 2];
  if (layout !== undefined) packetType = layout & 15;
  for (let tag = hasManyCodecs ? "" : fields.code(); fields.remaining > 0;) {
    if (hasManyCodecs) tag = fields.code();
    const trackId = layout === undefined ? 0 : fields.uint(1);
    const part = new Fields(fields.bytes(hasManyTracks ? fields.uint(3) : undefined));
    const offset = packetType === PACKET_TYPES.frames && TAGS_WITH_OFFSET.includes(tag) ? part.int(3) : 0;
    yield { tag, trackId, packetType, offset, data: part.bytes() };
  }
}

/** The number named `framerate` in the script data that opens a file. */
function statedRate(script: Uint8Array): number | undefined {
  const name = "\0\x09framerate\0";
  const at = textOf(script.subarray(0, 4096)).indexOf(name) + name.length;
  const rate = at >= name.length && at + 8 <= script.length ? viewOf(script).getFloat64(at) : 0;
  return rate > 0 && rate < 1000 ? rate : undefined;
}

export async function openFlv(reader: ByteReader, wanted = 0): Promise<Track> {
  const tags = readTags(reader);
  const early: (Tag | string)[] = [];
  const trackIds = new Set<number>();
  let first: VideoBody | undefined, rate: number | undefined, audioStart: number | undefined;
  while (!first) {
    const { value: tag } = await tags.next();
    if (tag === undefined || (audioStart !== undefined && tag.time > audioStart + 1000 * MAX_VIDEO_DELAY)) {
      throw trackIds.size > 0 ? noSuchTrack(wanted, trackIds.size) : noVideo(audioStart !== undefined);
    }
    if (typeof tag === "string") early[0] = tag;
    else if (tag.type === TAG_TYPES.audio) audioStart ??= tag.time;
    else if (tag.type === TAG_TYPES.script) rate ??= statedRate(tag.body);
    else {
      first = [...readVideo(tag.body)].find(({ trackId }) => [...trackIds.add(trackId)][wanted] === trackId);
      if (first) early.push(tag);
    }
  }
  const entry = codecTagged(first.tag);
  if (!entry) throw unsupportedCodec(first.tag);

  let description: Uint8Array | undefined;
  async function* packetsOf(tags: Iterable<Tag | string> | AsyncIterable<Tag | string>): Packets {
    for await (const item of tags) {
      if (typeof item === "string") yield damageNotice(item);
      if (typeof item === "string" || item.type !== TAG_TYPES.video) continue;
      for (const { tag, trackId, packetType, offset, data } of readVideo(item.body)) {
        if (trackId !== first!.trackId || data.length === 0) continue;
        if (codecTagged(tag) !== entry) throw codecChange();
        if (packetType === PACKET_TYPES.configuration) description = entry!.configurationBox ? data : undefined;
        if (packetType !== PACKET_TYPES.frames && packetType !== PACKET_TYPES.framesWithoutOffset) continue;
        yield { data, timestamp: (item.time + offset) / 1000, description };
        description = undefined;
      }
    }
  }
  const packets = (async function* (): Packets {
    yield* packetsOf(early);
    yield* packetsOf(tags);
  })();
  const track: Track = { codec: entry.name, options: { framing: "packets" }, presentation: {}, packets };
  return rate ? withRate(track, rateOfPeriod(1 / rate, 2e-4 / rate)) : await withMeasuredRate(track, reader, 0.001);
}
