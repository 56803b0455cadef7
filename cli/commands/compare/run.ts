/** The work of `compare`. */

import {
  compareFrames,
  type Comparison,
  type FrameScores,
  type PlaneScores,
} from "../../../analysis/metrics/compare.ts";
import { METRIC_TITLES, type PerceptualMetric } from "../../../analysis/metrics/names.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { abandonOutput, openSink } from "../../io/files.ts";
import { Progress } from "../../io/progress.ts";
import { print, printError, warn } from "../../io/terminal.ts";
import type { ClipOptions } from "../../options/clips.ts";
import { Clip } from "../../options/open_clip.ts";

export interface CompareFlags extends ClipOptions {
  metrics?: PerceptualMetric[];
  scale?: boolean;
  json?: boolean;
  perFrame?: boolean;
  csv?: string;
  minPsnr?: number;
  minSsim?: number;
  exact?: boolean;
}

const FRAME_METRICS = ["psnr", "ssim", "mse"] as const;
const COLUMN_WIDTH = 11;
const LABEL_WIDTH = 22;

function figure(value: number): string {
  return Number.isFinite(value) ? value.toFixed(6) : "inf";
}

function perceptualFigures({ perceptual = {} }: FrameScores | Comparison): [PerceptualMetric, string][] {
  return Object.entries(perceptual)
    .map(([metric, score]) => [metric as PerceptualMetric, score === null ? "n/a" : figure(score)]);
}

function csvLines(scores: FrameScores): string {
  const cells = FRAME_METRICS.flatMap((metric) =>
    Object.entries(scores[metric]).map(([plane, value]) => [`${metric}_${plane}`, figure(value)])
  ).concat(perceptualFigures(scores));
  const headings = scores.frame === 0 ? `frame,${cells.map(([heading]) => heading)}\n` : "";
  return `${headings}${scores.frame},${cells.map(([, value]) => value)}\n`;
}

function frameLine(scores: FrameScores): string {
  const { frame, psnr, ssim } = scores;
  const more = perceptualFigures(scores).map(([metric, value]) => `  ${METRIC_TITLES[metric]} ${value}`).join("");
  const list = (scores: PlaneScores): string =>
    Object.entries(scores).map(([plane, value]) => `${plane} ${figure(value)}`).join(" ");
  return `frame ${frame}: PSNR ${list(psnr)}  SSIM ${list(ssim)}${more}\n`;
}

function describeDifference({ firstDifference }: Comparison): string {
  if (!firstDifference) return "the clips are identical";
  const { frame, plane, x, y, reference, test } = firstDifference;
  return `first difference: frame ${frame}, plane ${plane.toUpperCase()}, x ${x}, y ${y}: ${reference} against ${test}`;
}

function summary(result: Comparison): string {
  const row = (label: string, cells: string[]): string =>
    `${label.padEnd(LABEL_WIDTH)}${cells.map((cell) => cell.padStart(COLUMN_WIDTH)).join("")}\n`;
  return row(`${result.frames} frame${result.frames === 1 ? "" : "s"}`, Object.keys(result.psnr)) +
    row("PSNR (dB)", Object.values(result.psnr).map(figure)) +
    row("mean frame PSNR (dB)", Object.values(result.meanFramePsnr).map(figure)) +
    row("SSIM", Object.values(result.ssim).map(figure)) +
    perceptualFigures(result).map(([metric, value]) => row(METRIC_TITLES[metric], [value])).join("") +
    `${describeDifference(result)}\n`;
}

/** JSON has no infinity: the PSNR of identical planes becomes null, as do the planes that monochrome lacks. */
function toJson(result: Comparison, perFrame: FrameScores[] | undefined, notes: string[]): string {
  const planes = ({ y, u, v, all }: PlaneScores): unknown => ({ y, u: u ?? null, v: v ?? null, all });
  const json = {
    frames: result.frames,
    psnr: planes(result.psnr),
    ssim: planes(result.ssim),
    mean_frame_psnr: planes(result.meanFramePsnr),
    ...result.perceptual,
    identical: !result.firstDifference,
    first_difference: result.firstDifference ?? null,
    notes,
    per_frame: perFrame?.map(({ frame, psnr, ssim, mse, perceptual }) => ({
      frame,
      psnr: planes(psnr),
      ssim: planes(ssim),
      mse: planes(mse),
      ...perceptual,
    })),
  };
  return `${JSON.stringify(json, null, 2)}\n`;
}

function checkThresholds(result: Comparison, { exact, minPsnr = 0, minSsim = -1 }: CompareFlags): void {
  const failures = [
    exact && result.firstDifference && `the clips are not identical; ${describeDifference(result)}`,
    result.psnr.all < minPsnr && `the PSNR of ${figure(result.psnr.all)} dB is below ${minPsnr}`,
    result.ssim.all < minSsim && `the SSIM of ${figure(result.ssim.all)} is below ${minSsim}`,
  ].filter(Boolean);
  if (failures.length > 0) throw new PelpipeError("check", failures.join("; "));
}

export async function runCompare(referencePath: string, testPath: string, flags: CompareFlags): Promise<void> {
  if (referencePath === "-" && testPath === "-") throw new PelpipeError("usage", "only one side can be standard input");
  if (flags.csv === "-" && (flags.json || flags.perFrame)) {
    throw new PelpipeError("usage", "--csv - takes standard output for itself; name a file for it");
  }
  const csv = flags.csv === undefined ? undefined : openSink(flags.csv, [referencePath, testPath], "text");
  const reference = new Clip(referencePath, { ...flags, filter: undefined, track: undefined });
  const test = new Clip(testPath, flags);
  const perFrame: FrameScores[] | undefined = flags.perFrame && flags.json ? [] : undefined;
  const progress = new Progress("frames", !flags.perFrame && flags.csv !== "-" && testPath !== "-");
  const onFrame = (scores: FrameScores): void => {
    csv?.write([new TextEncoder().encode(csvLines(scores))]);
    if (perFrame) perFrame.push(scores);
    else if (flags.perFrame) print(frameLine(scores));
    progress.update(scores.frame + 1, reference.fractionRead);
  };
  const names = { reference: reference.name, test: test.name };
  const notes: string[] = [];
  const onNotice = (message: string): void => {
    notes.push(message);
    warn(message);
  };
  const options = { names, metrics: flags.metrics, scale: flags.scale, onFrame, onNotice };
  const result = await compareFrames(reference.frames(), test.frames(), options)
    .catch((error) => Promise.reject(csv ? abandonOutput(csv, error) : error))
    .finally(() => progress.close());
  csv?.close();
  (flags.csv === "-" ? printError : print)(flags.json ? toJson(result, perFrame, notes) : summary(result));
  checkThresholds(result, flags);
}
