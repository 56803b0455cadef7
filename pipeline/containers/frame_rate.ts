/** Finds the exact frame rate behind timestamps that a container's clock has rounded. */

import { reduceFraction } from "../../codecs/common/fraction.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import type { Packets, Track } from "./track.ts";

/** Millisecond times tell 29.97 from 30 after some 60 frames. */
const MAX_LOOKAHEAD = { packets: 120, bytes: 2 ** 22 };
/** The most by which reordering can leave gaps at the end of a run of packets. */
const REORDER_FRAMES = 16;
/** Whole rates come before their NTSC neighbours, and win where times fit both. */
const USUAL_RATES = [
  [25, 1],
  [50, 1],
  ...[12, 15, 24, 30, 48, 60, 120, 240].flatMap((n) => [[n, 1], [1000 * n, 1001]]),
];
/** As a share: how far the frames of a phone stray from their rate. */
const JITTER = 0.002;

export interface MeasuredRate {
  frameRate?: [number, number];
  /** As in `Track`. */
  rounding: number;
}

/** The usual rate of frames that last `period`, give or take `error` seconds; else that rate to three places. */
export function rateOfPeriod(period: number, error: number): MeasuredRate {
  const rate = 1 / period;
  const simple = [1, 2, 3, 4, 5, 10].map((seconds) => [Math.round(rate * seconds), seconds]);
  const [frames, seconds] = [...USUAL_RATES, ...simple, [1, Math.round(period)]]
    .find(([frames, seconds]) => Math.abs(seconds / frames - period) <= error + 1e-12) ??
    [Math.round(1000 * rate), 1000];
  return { frameRate: reduceFraction(frames, seconds), rounding: error / period };
}

/** How far times stray, from earliest to latest, from those of a steady rate. */
function strayOf(times: Float64Array, [frames, seconds]: number[]): number {
  let earliest = Infinity, latest = -Infinity;
  for (let i = 0; i < times.length; i++) {
    earliest = Math.min(earliest, times[i] - i * seconds / frames);
    latest = Math.max(latest, times[i] - i * seconds / frames);
  }
  return latest - earliest;
}

/**
 * The rate of a run of timestamps. If it varies, that of the commonest step.
 * @param tick The unit of the container's clock, in seconds.
 */
export function rateOfTimes(timestamps: Iterable<number>, tick: number): MeasuredRate {
  const times = Float64Array.from(timestamps).sort();
  const steps = times.subarray(1).map((time, i) => time - times[i]);
  const forward = steps.filter((step) => step > 0).sort();
  if (forward.length === 0) return { rounding: 0 };
  const isInMilliseconds = steps.every((step) => Math.abs(1000 * step - Math.round(1000 * step)) < 1e-6);
  // Times that have been through Matroska or FLV stay rounded in a finer clock.
  if (isInMilliseconds) tick = Math.max(tick, 0.001);
  const usual = forward[steps.length < REORDER_FRAMES ? 0 : forward.length >> 1];
  // A clock that counts frames is exact.
  if (usual < 4.5 * tick && tick > 0.001) return rateOfPeriod(usual, 0);
  let run = times.subarray(0, 1);
  for (let first = 0, end = 0; end < steps.length; end++) {
    if (Math.abs(steps[end] - usual) > 1.5 * tick) first = end + 1;
    else if (end + 2 - first > run.length) run = times.subarray(first, end + 2);
  }
  const count = run.length - 1;
  const period = (run[count] - run[0]) / count;
  const fitting = USUAL_RATES.find((rate) => strayOf(run, rate) < 1e-9) ??
    USUAL_RATES.find((rate) => strayOf(run, rate) < 0.999 * tick);
  const measured = rateOfPeriod(period, Math.max(tick / count, count < steps.length ? JITTER * period : 0));
  return fitting ? { frameRate: reduceFraction(fitting[0], fitting[1]), rounding: tick / count / period } : measured;
}

export function withRate(track: Track, { frameRate, rounding }: MeasuredRate): Track {
  if (!frameRate) return track;
  return {
    ...track,
    presentation: { ...track.presentation, frameRate },
    rounding: { ...track.rounding, frameRate: rounding },
  };
}

/**
 * Gives a track the rate of its first packets. Of a pipe it looks only at those that have arrived.
 * @param needed How many timestamps are worth waiting for.
 */
export async function withMeasuredRate(track: Track, reader: ByteReader, tick: number, needed = 2): Promise<Track> {
  const rest = track.packets[Symbol.asyncIterator]();
  const seen = [];
  const times: number[] = [];
  const starved = Promise.withResolvers<undefined>();
  const resumed = Promise.withResolvers<void>();
  let next = rest.next();
  for (let bytes = 0; seen.length < MAX_LOOKAHEAD.packets && bytes < MAX_LOOKAHEAD.bytes; next = rest.next()) {
    if (times.length >= needed && !reader.source.seekable) {
      reader.beforeRead = () => (starved.resolve(undefined), resumed.promise);
    }
    // A failure is met again, after the packets before it.
    const result = await Promise.race([next.catch(() => undefined), starved.promise]);
    if (!result || result.done) break;
    seen.push(result.value);
    if (!("data" in result.value)) continue;
    bytes += result.value.data.length;
    if (result.value.timestamp !== undefined) times.push(result.value.timestamp);
  }
  // The reader must be at rest when the track is handed over, so that it can seek.
  await Promise.race([next.catch(() => {}), starved.promise]);
  reader.beforeRead = undefined;
  const packets: Packets = (async function* () {
    yield* seen.splice(0);
    resumed.resolve();
    for (let result = await next; !result.done; result = await rest.next()) yield result.value;
  })();
  return withRate({ ...track, packets }, rateOfTimes(times, tick));
}
