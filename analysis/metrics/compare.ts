/** PSNR, SSIM and the perceptual metrics of one clip against another, a frame at a time. */

import { planeSize } from "../../codecs/common/format.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { loadKernels } from "../../runtime/kernel_modules.ts";
import { FrameMatcher, type Names } from "./frame_matcher.ts";
import type { PerceptualMetric, PerceptualScores } from "./names.ts";
import { PerceptualMeter } from "./perceptual_meter.ts";
import { type PlaneMeasure, PlaneMeter } from "./plane_meter.ts";

export const PLANE_NAMES = ["y", "u", "v"] as const;

/** A figure for each plane, and for all planes weighted by their sample counts. Monochrome has no `u` or `v`. */
export interface PlaneScores {
  y: number;
  u?: number;
  v?: number;
  all: number;
}

export interface FrameScores {
  /** Counts from 0. */
  frame: number;
  /** Mean squared error. */
  mse: PlaneScores;
  /** In dB; `Infinity` for identical planes. */
  psnr: PlaneScores;
  ssim: PlaneScores;
  /** Those that `metrics` asked for. */
  perceptual?: PerceptualScores;
}

export interface SampleDifference {
  frame: number;
  plane: typeof PLANE_NAMES[number];
  x: number;
  y: number;
  reference: number;
  test: number;
}

export interface Comparison {
  frames: number;
  /** From the mean squared error of the whole clip. */
  psnr: PlaneScores;
  /** The mean of the frames' PSNR, which is infinite if one frame is identical. */
  meanFramePsnr: PlaneScores;
  /** The mean of the frames' SSIM. */
  ssim: PlaneScores;
  /** The mean over the frames of those that `metrics` asked for. */
  perceptual?: PerceptualScores;
  /** Absent if the clips are identical. */
  firstDifference?: SampleDifference;
}

export interface CompareOptions {
  /** What error messages call the two clips. */
  names?: Names;
  /** What to measure besides PSNR and SSIM. */
  metrics?: readonly PerceptualMetric[];
  /** Resize test frames to the reference's size, instead of failing. */
  scale?: boolean;
  /** Hears, once each, of samples that are shifted or scaled, of ranges that differ and of metrics without a figure. */
  onNotice?(message: string): void;
  onFrame?(scores: FrameScores): void;
}

type Frames = AsyncIterable<Frame> | Iterable<Frame>;

function mapScores(scores: PlaneScores, change: (value: number, key: keyof PlaneScores) => number): PlaneScores {
  const changed = { ...scores };
  for (const key of Object.keys(scores) as (keyof PlaneScores)[]) changed[key] = change(scores[key]!, key);
  return changed;
}

function addScores(total: PlaneScores | undefined, scores: PlaneScores): PlaneScores {
  return mapScores(scores, (value, key) => value + (total?.[key] ?? 0));
}

/** The mean of `count` frames' scores, from that of all but the last. One frame without a score leaves none. */
function meanWith(earlier: PerceptualScores | undefined, scores: PerceptualScores, count: number): PerceptualScores {
  return Object.fromEntries(
    Object.entries(scores).map(([metric, score]) => {
      const mean = earlier ? earlier[metric as PerceptualMetric]! : 0;
      return [metric, mean === null || score === null ? null : (mean * (count - 1) + score) / count];
    }),
  );
}

function combinePlanes(planes: PlaneMeasure[], score: (plane: PlaneMeasure) => number): PlaneScores {
  const [y, u, v] = planes.map(score);
  const all = planes.reduce((sum, plane) => sum + score(plane) * plane.samples, 0) /
    planes.reduce((sum, plane) => sum + plane.samples, 0);
  return planes.length === 1 ? { y, all } : { y, u, v, all };
}

/** Of a mean squared error that is relative to the squared peak value. */
function decibels(relativeError: number): number {
  return 10 * Math.log10(1 / relativeError);
}

function planeWidth({ chroma, width, height }: Frame, plane: number): number {
  return planeSize(chroma, plane, width, height)[0];
}

function measureFrame(meter: PlaneMeter, reference: Frame, test: Frame, index: number, names: Names): PlaneMeasure[] {
  return reference.planes.map((samples, plane) => {
    const measure = meter.measure(samples, test.planes[plane], planeWidth(reference, plane), reference.bitDepth);
    if (!measure.overflow) return measure;
    const problem = `frame ${index} has samples that do not fit in ${reference.bitDepth} bits`;
    throw new PelpipeError("damaged", `${names[measure.overflow]}: ${problem}`);
  });
}

function locateDifference(reference: Frame, test: Frame, frame: number, plane: number): SampleDifference {
  const [a, b] = [reference.planes[plane], test.planes[plane]];
  let at = 0;
  while (a[at] === b[at]) at++;
  const width = planeWidth(reference, plane);
  return { frame, plane: PLANE_NAMES[plane], x: at % width, y: Math.floor(at / width), reference: a[at], test: b[at] };
}

async function* iterate(frames: Frames): AsyncGenerator<Frame, void> {
  yield* frames;
}

/** Yields the frames of two clips side by side, and fails if one has more. */
async function* pairFrames(reference: Frames, test: Frames, names: Names): AsyncGenerator<[Frame, Frame]> {
  const sides = [iterate(reference), iterate(test)];
  try {
    for (let paired = 0;; paired++) {
      const frames = [(await sides[0].next()).value, (await sides[1].next()).value];
      if (frames[0] && frames[1]) {
        yield [frames[0], frames[1]];
        continue;
      }
      const counts = frames.map((frame) => frame ? paired + 1 : paired);
      if (counts[0] === counts[1]) return;
      const longer = frames[0] ? 0 : 1;
      for await (const _ of sides[longer]) counts[longer]++;
      const message = `the frame counts differ: ${counts[0]} in ${names.reference}, ${counts[1]} in ${names.test}`;
      throw new PelpipeError("check", message);
    }
  } finally {
    await Promise.all(sides.map((side) => side.return()));
  }
}

/** Compares two clips of the same length. Only one frame of each is held at a time. */
export async function compareFrames(
  reference: Frames,
  test: Frames,
  options: CompareOptions = {},
): Promise<Comparison> {
  const { names = { reference: "the reference", test: "the test clip" }, metrics = [], onFrame } = options;
  const said = new Set<string>();
  const notice = (message: string): void => {
    if (!said.has(message)) options.onNotice?.(message);
    said.add(message);
  };
  await loadKernels("metrics");
  const [matcher, meter] = [new FrameMatcher(names, options.scale ?? false, notice), new PlaneMeter()];
  const perceptualMeter = metrics.length > 0 ? new PerceptualMeter(metrics, notice) : undefined;
  let perceptual: PerceptualScores | undefined;
  let frames = 0;
  let totals: Record<"error" | "psnr" | "ssim", PlaneScores> | undefined;
  let firstDifference: SampleDifference | undefined;
  for await (const pair of pairFrames(reference, test, names)) {
    const [a, b] = matcher.match(...pair, frames);
    const planes = measureFrame(meter, a, b, frames, names);
    const differing = planes.findIndex((plane) => plane.squaredError > 0);
    if (differing >= 0) firstDifference ??= locateDifference(a, b, frames, differing);
    const mse = combinePlanes(planes, (plane) => plane.squaredError / plane.samples);
    const error = mapScores(mse, (value) => value / (2 ** a.bitDepth - 1) ** 2);
    const [psnr, ssim] = [mapScores(error, decibels), combinePlanes(planes, (plane) => plane.ssim)];
    const scores = perceptualMeter?.measure(a, b);
    if (scores) perceptual = meanWith(perceptual, scores, frames + 1);
    onFrame?.({ frame: frames, mse, psnr, ssim, ...scores && { perceptual: scores } });
    totals = {
      error: addScores(totals?.error, error),
      psnr: addScores(totals?.psnr, psnr),
      ssim: addScores(totals?.ssim, ssim),
    };
    frames++;
  }
  if (!totals) throw new PelpipeError("check", `${names.reference} and ${names.test} have no frames to compare`);
  return {
    frames,
    psnr: mapScores(totals.error, (sum) => decibels(sum / frames)),
    meanFramePsnr: mapScores(totals.psnr, (sum) => sum / frames),
    ssim: mapScores(totals.ssim, (sum) => sum / frames),
    ...perceptual && { perceptual },
    ...firstDifference && { firstDifference },
  };
}
