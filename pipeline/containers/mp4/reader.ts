/** Reads a video track of an MP4 or MOV file, plain or fragmented. */

import { checkPacketSize } from "../../../codecs/common/limits.ts";
import type { ByteReader } from "../../../runtime/byte_reader.ts";
import { sameBytes } from "../../../runtime/bytes.ts";
import { damaged, isDamage } from "../../../runtime/errors.ts";
import { type MeasuredRate, rateOfTimes, withRate } from "../frame_rate.ts";
import { chooseTrack, codecChange, encryptedTrack, unsupportedCodec } from "../refusals.ts";
import { CUT_SHORT, damageNotice, type Edit, type Packets, type Track, type TrackIndex } from "../track.ts";
import { findAlphaTrack, type MovieTrack, readEdits, readLook, readTracks } from "./movie.ts";
import { isFragmented, readDirectory, readRuns, type Run } from "./runs.ts";
import { type Sample, sampleCount, tableSamples } from "./samples.ts";

const VIDEO_HANDLERS = ["vide", "pict"];
const SAMPLES_FOR_RATE = 2000;
/** A sample that is shown for less than this share of the mean may be a hidden frame. */
const MIN_FRAME_SHARE = 1 / 8;

type Runs = Iterable<Run> | AsyncIterable<Run>;

function chooseVideo(movie: Uint8Array, wanted: number | undefined): MovieTrack {
  const tracks = readTracks(movie);
  const videos = tracks.filter(({ handler, entries }) => VIDEO_HANDLERS.includes(handler) && entries.length > 0);
  const rank = (track: MovieTrack): number => (track.entries[0].codec ? 2 : 0) + (sampleCount(track) === 1 ? 0 : 1);
  const track = chooseTrack(videos, wanted, tracks.some(({ handler }) => handler === "soun"), rank);
  const [{ tag, codec }] = track.entries;
  if (!codec) throw tag === "encv" ? encryptedTrack() : unsupportedCodec(tag);
  return { ...track, alpha: findAlphaTrack(tracks, track) };
}

/** @param skip How many samples to pass over. */
async function* readPackets(reader: ByteReader, track: MovieTrack, runs: Runs, skip = 0): Packets {
  let [current] = track.entries;
  const alphaSamples = track.alpha && tableSamples(track.alpha);
  const read = async ({ offset, size }: Sample): Promise<Uint8Array> => {
    checkPacketSize(size, "an MP4 sample");
    const isPassed = offset < reader.position;
    const data = await reader.seek(offset) ? await reader.read(size) : undefined;
    if (data?.length === size) return data;
    throw damaged(isPassed && !data ? "the MP4 stream's samples are out of order" : CUT_SHORT);
  };
  try {
    for await (const run of runs) {
      if (typeof run === "string") yield damageNotice(run);
      for (const sample of typeof run === "string" ? [] : run) {
        const alphaSample = alphaSamples?.next().value;
        if (skip-- > 0) continue;
        const { timestamp, duration, entry } = sample;
        if (entry.codec !== current.codec) throw entry.tag === "encv" ? encryptedTrack() : codecChange();
        const [data, alpha] = [await read(sample), alphaSample && await read(alphaSample)];
        const isNew = entry !== current && entry.description && !sameBytes(current.description, entry.description);
        yield {
          data,
          alpha,
          timestamp,
          duration: duration || undefined,
          description: isNew ? entry.description : undefined,
        };
        current = entry;
      }
    }
  } catch (error) {
    if (!isDamage(error)) throw error;
    yield damageNotice(error.message);
  }
}

/** A table's samples up to a fault in it, which is reported when they are read. */
function* soundSamples(run: Run): Generator<Sample> {
  try {
    if (typeof run !== "string") yield* run;
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
}

function measureRate(run: Run, { timescale }: MovieTrack): MeasuredRate {
  const times = [0];
  for (const { duration } of soundSamples(run)) if (times.push(times.at(-1)! + duration) > SAMPLES_FOR_RATE) break;
  // Writers guess the last sample's duration.
  return rateOfTimes(times.length > 2 ? times.slice(0, -1) : times, 1 / timescale);
}

/** The edit list, unless it shows every sample once. Like FFmpeg, this ignores that of a fragmented file. */
function effectiveEdits(track: MovieTrack): Edit[] | undefined {
  const edits = isFragmented(track) ? [] : readEdits(track);
  if (edits.length !== 1) return edits.length > 1 ? edits : undefined;
  const [{ start, end }] = edits;
  for (const { timestamp } of soundSamples(tableSamples(track))) {
    if (timestamp < start || timestamp >= end) return edits;
  }
}

function isReadInOrder(track: MovieTrack, position: number, edits: Edit[] = []): boolean {
  for (const { offset, size } of soundSamples(tableSamples(track))) {
    if (offset < position) return false;
    position = offset + size;
  }
  return edits.length <= 1;
}

async function buildIndex(reader: ByteReader, track: MovieTrack, allRuns: AsyncIterable<Run>): Promise<TrackIndex> {
  const runs = await Array.fromAsync(allRuns);
  const entries: TrackIndex["entries"] = [];
  const times: number[] = [];
  runs.forEach((run, r) => {
    let count = 0;
    for (const { timestamp, isKey } of soundSamples(run)) {
      const skip = count++;
      times.push(timestamp);
      if (!isKey || timestamp <= (entries.at(-1)?.timestamp ?? -Infinity)) continue;
      entries.push({ timestamp, packets: () => readPackets(reader.fork(0), track, runs.slice(r), skip) });
    }
  });
  const timestamps = Float64Array.from(times).sort();
  const minStep = MIN_FRAME_SHARE * (timestamps.at(-1)! - timestamps[0]) / timestamps.length;
  if (timestamps.some((time, i) => time === timestamps[i - 1])) return { entries: [] };
  const isRegular = !runs.some((run) => typeof run === "string") &&
    !timestamps.some((time, i) => time - timestamps[i - 1] < minStep);
  return { entries, timestamps: isRegular ? timestamps : undefined };
}

export async function openMp4(reader: ByteReader, wanted?: number): Promise<Track> {
  const { type, content } = await readDirectory(reader);
  if (type === "meta") return await (await import("./heif/reader.ts")).openHeif(reader, content, wanted);
  const video = chooseVideo(content, wanted);
  const movieEnd = reader.position;
  const edits = effectiveEdits(video);
  if (!reader.source.seekable && (video.alpha || !isReadInOrder(video, movieEnd, edits))) await reader.makeSeekable();

  const openRuns = (from: ByteReader): AsyncGenerator<Run> =>
    readRuns(from, movieEnd, video, (movie) => chooseVideo(movie, wanted));
  const runs = openRuns(reader);
  const early: Run[] = [];
  for (let next; !(next = await runs.next()).done;) {
    const hasSamples = !soundSamples(next.value).next().done;
    if (hasSamples || early.length === 0 || typeof next.value === "string") early.push(next.value);
    if (hasSamples) break;
  }
  const allRuns = (async function* (): AsyncGenerator<Run> {
    yield* early;
    yield* runs;
  })();
  const [{ codec, description, size }] = video.entries;
  return withRate({
    codec: codec!.name,
    options: { framing: "packets", description, containerSize: size },
    ...readLook(video),
    edits,
    hasAlpha: video.alpha !== undefined,
    packets: readPackets(reader, video, allRuns),
    replay(): Packets {
      const fork = reader.fork(movieEnd);
      return readPackets(fork, video, openRuns(fork));
    },
    readIndex: () => buildIndex(reader, video, openRuns(reader.fork(movieEnd))),
  }, measureRate(early.at(-1) ?? [], video));
}
