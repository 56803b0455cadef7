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
import { readTable, sampleCount, Samples } from "./samples.ts";

const VIDEO_HANDLERS = ["vide", "pict"];
const SAMPLES_FOR_RATE = 500;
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

async function readSample(reader: ByteReader, { offsets, sizes }: Samples, i: number): Promise<Uint8Array> {
  checkPacketSize(sizes[i], "an MP4 sample");
  const isPassed = offsets[i] < reader.position;
  const data = await reader.seek(offsets[i]) ? await reader.read(sizes[i]) : undefined;
  if (data?.length === sizes[i]) return data;
  throw damaged(isPassed && !data ? "the MP4 stream's samples are out of order" : CUT_SHORT);
}

/** @param first Where to start in the first run. */
async function* readPackets(reader: ByteReader, track: MovieTrack, runs: Runs, first = 0): Packets {
  let [current] = track.entries;
  const alphaSamples = track.alpha && !isFragmented(track) ? readTable(track.alpha) : new Samples(0);
  try {
    for await (const run of runs) {
      for (let i = first; typeof run !== "string" && i < run.length; i++) {
        const entry = run.entries[i];
        if (entry.codec !== current.codec) throw entry.tag === "encv" ? encryptedTrack() : codecChange();
        const isNew = entry !== current && entry.description && !sameBytes(current.description, entry.description);
        current = entry;
        yield {
          data: await readSample(reader, run, i),
          alpha: i < alphaSamples.length ? await readSample(reader, alphaSamples, i) : undefined,
          timestamp: run.timestamps[i],
          duration: run.durations[i] || undefined,
          description: isNew ? entry.description : undefined,
        };
      }
      const fault = typeof run === "string" ? run : run.fault;
      if (fault) yield damageNotice(fault);
      first = 0;
    }
  } catch (error) {
    if (!isDamage(error)) throw error;
    yield damageNotice(error.message);
  }
}

function measureRate({ durations, length }: Samples, { timescale }: MovieTrack): MeasuredRate {
  // Writers guess the last sample's duration.
  const steps = durations.subarray(0, length > 1 ? Math.min(length - 1, SAMPLES_FOR_RATE) : length);
  let time = 0;
  return rateOfTimes([0, ...steps.map((step) => time += step)], 1 / timescale);
}

/** The edit list, unless it shows every sample once. Like FFmpeg, this ignores that of a fragmented file. */
function effectiveEdits(track: MovieTrack, { timestamps, length }: Samples): Edit[] | undefined {
  const edits = isFragmented(track) ? [] : readEdits(track);
  const cuts = ({ start, end }: Edit): boolean => timestamps.subarray(0, length).some((t) => t < start || t >= end);
  return edits.length > 1 || edits.some(cuts) ? edits : undefined;
}

function isReadInOrder({ offsets, sizes, length }: Samples, position: number): boolean {
  return offsets.subarray(0, length).every((offset, i) => offset >= (i > 0 ? offsets[i - 1] + sizes[i - 1] : position));
}

async function buildIndex(reader: ByteReader, track: MovieTrack, allRuns: AsyncIterable<Run>): Promise<TrackIndex> {
  const runs = await Array.fromAsync(allRuns);
  const timestamps = new Float64Array(runs.reduce((sum, run) => sum + (typeof run === "string" ? 0 : run.length), 0));
  const entries: TrackIndex["entries"] = [];
  let count = 0, isWhole = true;
  runs.forEach((run, r) => {
    isWhole &&= typeof run !== "string" && !run.fault;
    if (typeof run === "string") return;
    timestamps.set(run.timestamps.subarray(0, run.length), count);
    count += run.length;
    for (let i = -1; (i = run.keys.indexOf(1, i + 1)) >= 0;) {
      const [timestamp, first] = [run.timestamps[i], i];
      if (timestamp <= (entries.at(-1)?.timestamp ?? -Infinity)) continue;
      entries.push({ timestamp, packets: () => readPackets(reader.fork(0), track, runs.slice(r), first) });
    }
  });
  timestamps.sort();
  let leastStep = Infinity;
  for (let i = 1; i < count; i++) leastStep = Math.min(leastStep, timestamps[i] - timestamps[i - 1]);
  // Times that stand still cannot be sought by.
  if (leastStep === 0) return { entries: [] };
  const isRegular = isWhole && leastStep >= MIN_FRAME_SHARE * (timestamps[count - 1] - timestamps[0]) / count;
  return { entries, timestamps: isRegular ? timestamps : undefined };
}

export async function openMp4(reader: ByteReader, wanted?: number): Promise<Track> {
  const { type, content } = await readDirectory(reader);
  if (type === "meta") return await (await import("./heif/reader.ts")).openHeif(reader, content, wanted);
  const video = chooseVideo(content, wanted);
  const movieEnd = reader.position;
  const table = readTable(video);
  const edits = effectiveEdits(video, table);
  if (!reader.source.seekable && (video.alpha || (edits?.length ?? 0) > 1 || !isReadInOrder(table, movieEnd))) {
    await reader.makeSeekable();
  }

  const openRuns = (from: ByteReader): AsyncGenerator<Run> =>
    readRuns(from, movieEnd, video, table, (movie) => chooseVideo(movie, wanted));
  const runs = openRuns(reader);
  const early: Run[] = [];
  let firstSamples = new Samples(0);
  for (let next; firstSamples.length === 0 && !(next = await runs.next()).done;) {
    if (typeof next.value !== "string") firstSamples = next.value;
    if (typeof next.value === "string" || next.value.length > 0 || next.value.fault) early.push(next.value);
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
  }, measureRate(firstSamples, video));
}
