/** Reads a video track of a Matroska or WebM file, or of several that are joined end to end. */

import { MAX_PACKET_BYTES } from "../../../codecs/common/limits.ts";
import type { ByteReader } from "../../../runtime/byte_reader.ts";
import { bigEndian } from "../../../runtime/bytes.ts";
import { damaged, isDamage } from "../../../runtime/errors.ts";
import { rateOfPeriod, withMeasuredRate, withRate } from "../frame_rate.ts";
import { codecChange } from "../refusals.ts";
import { CUT_SHORT, damageNotice, type Packets, type Track, type TrackIndex } from "../track.ts";
import { readBlock } from "./blocks.ts";
import { undo } from "./compression.ts";
import { ID, Master, peekHeader } from "./ebml.ts";
import { chooseVideo, type VideoTrack } from "./tracks.ts";
import { type Element, walk } from "./walk.ts";

/** What the elements before the first cluster say. */
interface Segment {
  /** Where its content starts, which its positions count from. */
  position: number;
  end: number;
  /** Seconds in a unit of time. */
  tick: number;
  video: VideoTrack;
  cuesPosition?: number;
}

const DEFAULT_TICK = 0.001;

function readTick(info: Uint8Array): number {
  return (new Master(info).uint("TimestampScale") ?? 0) / 1e9 || DEFAULT_TICK;
}

async function* readPackets(
  elements: Iterable<Element | string> | AsyncIterable<Element | string>,
  { tick, video }: Segment,
  wanted: number | undefined,
): Packets {
  let clusterTime = 0;
  let description: Uint8Array | undefined;
  // A further recording starts its clock again, and is shifted to follow on.
  let shift: number | undefined = 0;
  let [latest, step] = [0, 0];
  for await (const element of elements) {
    if (typeof element === "string") yield damageNotice(element);
    else if (element.id === ID.Segment) [shift, tick] = [undefined, DEFAULT_TICK];
    else if (element.id === ID.Info) tick = readTick(element.content);
    else if (element.id === ID.Timestamp) clusterTime = bigEndian(element.content.subarray(0, 8));
    else if (element.id === ID.Tracks) {
      const { codec } = video;
      video = await chooseVideo(new Master(element.content), wanted);
      if (video.codec !== codec) throw codecChange();
      description = video.description;
    } else if (element.id !== ID.SeekHead) {
      try {
        const block = readBlock(element, video.number);
        if (!block) continue;
        const duration = block.duration ? block.duration * tick / block.frames.length : video.frameDuration;
        const time = (clusterTime + block.time) * tick;
        shift ??= latest + (duration ?? step) - time;
        if (time + shift > latest) [latest, step] = [time + shift, time + shift - latest];
        for (const [i, frame] of block.frames.entries()) {
          const data = video.encodings.length > 0 ? await undo(video.encodings, frame) : frame;
          if (data.length === 0) continue;
          const alpha = video.hasAlpha ? block.alpha : undefined;
          yield { data, timestamp: i === 0 ? time + shift : undefined, duration, description, alpha };
          description = undefined;
        }
      } catch (error) {
        if (!isDamage(error)) throw error;
        yield damageNotice(error.message);
      }
    }
  }
}

async function readCues(origin: ByteReader, segment: Segment, wanted?: number): Promise<TrackIndex | undefined> {
  if (segment.cuesPosition === undefined) return;
  const reader = origin.fork(segment.position + segment.cuesPosition);
  const header = await peekHeader(reader);
  if (typeof header !== "object" || header.id !== ID.Cues || header.size > MAX_PACKET_BYTES) return;
  const cues = new Master((await reader.read(header.headerBytes + header.size)).subarray(header.headerBytes));
  const entries: TrackIndex["entries"] = [];
  for (const point of cues.children("CuePoint")) {
    const place = point.children("CueTrackPositions").find((place) => place.uint("CueTrack") === segment.video.number);
    const timestamp = (point.uint("CueTime") ?? 0) * segment.tick;
    if (!place) continue;
    // Times that go back cannot be sought by.
    if (timestamp <= (entries.at(-1)?.timestamp ?? -1)) return undefined;
    const position = segment.position + (place.uint("CueClusterPosition") ?? 0);
    entries.push({ timestamp, packets: () => readPackets(walk(origin.fork(position), segment.end), segment, wanted) });
  }
  return { entries };
}

/** Reads up to the first cluster's timestamp, and gives back that and the losses before it. */
async function readHead(
  elements: AsyncIterator<Element | string>,
  wanted: number | undefined,
): Promise<{ segment: Segment; early: (Element | string)[]; hasPassedBlocks: boolean }> {
  const head: Omit<Segment, "video"> & Partial<Segment> = { position: 0, end: Infinity, tick: DEFAULT_TICK };
  const early: (Element | string)[] = [];
  let hasPassedBlocks = false;
  for (let next; !(next = await elements.next()).done;) {
    const element = next.value;
    if (typeof element === "string") early[0] = element;
    else if (element.id === ID.Segment) [head.position, head.end] = [element.position, element.end];
    else if (element.id === ID.Info) head.tick = readTick(element.content);
    else if (element.id === ID.Tracks) head.video = await chooseVideo(new Master(element.content), wanted);
    else if (element.id === ID.SeekHead) {
      const cues = new Master(element.content).children("Seek").find((seek) => seek.uint("SeekID") === ID.Cues);
      head.cuesPosition ??= cues?.uint("SeekPosition");
    } else if (head.video) {
      early.push(element);
      break;
    } else hasPassedBlocks = true;
  }
  if (head.video) return { segment: { ...head, video: head.video }, early, hasPassedBlocks };
  throw damaged(`the Matroska file ${early[0] === CUT_SHORT ? "is cut short before its" : "has no"} list of tracks`);
}

export async function openMatroska(reader: ByteReader, wanted?: number): Promise<Track> {
  let elements = walk(reader);
  const { segment, early, hasPassedBlocks } = await readHead(elements, wanted);
  if (hasPassedBlocks) {
    if (!await reader.seek(segment.position)) throw damaged("the Matroska stream lists its tracks after their frames");
    [elements, early.length] = [walk(reader, segment.end), 0];
  }
  const all = (async function* (): AsyncGenerator<Element | string> {
    yield* early;
    yield* elements;
  })();
  const { codec, description, size, presentation, rounding, hasAlpha, frameDuration } = segment.video;
  const track: Track = {
    codec: codec.name,
    options: { framing: "packets", description, containerSize: size },
    ...{ presentation, rounding, hasAlpha },
    packets: readPackets(all, segment, wanted),
    readIndex: () => readCues(reader, segment, wanted),
  };
  // Some writers round the duration to their clock, which leaves the timestamps to tell the rate.
  const isExact = frameDuration && Math.round(frameDuration * 1e9) % 1e6 !== 0;
  if (isExact) return withRate(track, rateOfPeriod(frameDuration, 1e-6));
  const stated = frameDuration ? withRate(track, rateOfPeriod(frameDuration, segment.tick / 2)) : track;
  return await withMeasuredRate(stated, reader, segment.tick, frameDuration ? 1 : 2);
}
