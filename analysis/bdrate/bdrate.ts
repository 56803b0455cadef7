/** Bjøntegaard delta rate and PSNR: the mean gap between two rate-distortion curves where they overlap. */

import { PelpipeError } from "../../runtime/errors.ts";
import { BD_METHODS, type BdMethod, curveFalls, curveMean } from "./interpolation.ts";

/** Below this share of the curves' joint range, a BD figure describes too little of them to be trusted. */
const SMALL_OVERLAP = 0.75;

export interface RatePoint {
  /** In any unit, the same for both curves. */
  rate: number;
  psnr: number;
}

/** The range that two curves share. */
export interface Overlap {
  from: number;
  to: number;
  /** Its share of the range that either covers, 0 to 1. Rates count on a logarithmic scale. */
  fraction: number;
}

export interface BdResult {
  /** Negative if the test curve needs fewer bits for the same PSNR. */
  bdRatePercent: number;
  /** Positive if the test curve is better at the same rate. Absent if the rates do not overlap. */
  bdPsnrDb?: number;
  psnrOverlap: Overlap;
  rateOverlap?: Overlap;
  warnings: string[];
}

export interface BdOptions {
  /** Default: `pchip`. */
  method?: BdMethod;
  /** What error messages call the two curves. */
  names?: { anchor: string; test: string };
  /** What messages call the points' `psnr`, if it holds another score for which more is better. */
  metric?: string;
}

interface Curve {
  logRate: number[];
  psnr: number[];
}

function unitOf(metric: string): string {
  return metric === "PSNR" ? " dB" : "";
}

function toCurve(points: readonly RatePoint[], name: string, method: BdMethod, metric: string): Curve {
  const refuse = (problem: string): PelpipeError => new PelpipeError("check", `${name}: ${problem}`);
  for (const { rate, psnr } of points) {
    if (!(Number.isFinite(rate) && rate > 0)) throw refuse(`a rate must be a number above 0, not ${rate}`);
    if (!Number.isFinite(psnr)) throw refuse(`the ${metric} at rate ${rate} is ${psnr}, which no curve passes through`);
  }
  const sorted = points.toSorted((a, b) => a.rate - b.rate || a.psnr - b.psnr)
    .filter((point, i, all) => point.rate !== all[i - 1]?.rate || point.psnr !== all[i - 1].psnr);
  const needed = method === "cubic" ? 4 : 2;
  if (sorted.length < needed) throw refuse(`too few points: ${method} needs ${needed}, and it has ${sorted.length}`);
  sorted.slice(1).forEach((point, i) => {
    if (point.psnr > sorted[i].psnr && point.rate > sorted[i].rate) return;
    const [first, second] = [sorted[i], point].map(({ rate, psnr }) => `${psnr}${unitOf(metric)} at rate ${rate}`);
    throw refuse(`the curve is not monotonic: ${metric} must rise with rate, but ${first} is followed by ${second}`);
  });
  return { logRate: sorted.map(({ rate }) => Math.log10(rate)), psnr: sorted.map(({ psnr }) => psnr) };
}

function overlapOf(a: number[], b: number[]): Overlap | undefined {
  const [from, to] = [Math.max(a[0], b[0]), Math.min(a.at(-1)!, b.at(-1)!)];
  if (to <= from) return undefined;
  return { from, to, fraction: (to - from) / (Math.max(a.at(-1)!, b.at(-1)!) - Math.min(a[0], b[0])) };
}

function smallOverlapWarning({ fraction }: Overlap, axis: string, figure: string): string[] {
  if (fraction >= SMALL_OVERLAP) return [];
  return [
    `the curves overlap in only ${Math.floor(100 * fraction)}% of their ${axis} range; ${figure} covers just that`,
  ];
}

/** Compares two curves, whose points may come in any order. */
export function bdRate(anchor: readonly RatePoint[], test: readonly RatePoint[], options: BdOptions = {}): BdResult {
  const { method = "pchip", metric = "PSNR", names = { anchor: "the anchor", test: "the test curve" } } = options;
  if (!BD_METHODS.includes(method)) throw new PelpipeError("usage", `the method must be ${BD_METHODS.join(", ")}`);
  const [a, b] = [toCurve(anchor, names.anchor, method, metric), toCurve(test, names.test, method, metric)];
  const gap = (x: keyof Curve, y: keyof Curve, { from, to }: Overlap): number =>
    curveMean(method, b[x], b[y], from, to) - curveMean(method, a[x], a[y], from, to);
  const fallWarning = (x: keyof Curve, y: keyof Curve, { from, to }: Overlap, figure: string): string[] => {
    const falling = [names.anchor, names.test].filter((_, i) =>
      curveFalls(method, [a, b][i][x], [a, b][i][y], from, to)
    );
    if (falling.length === 0) return [];
    return [`the ${method} fit of ${falling.join(" and ")} is not monotonic, so ${figure} may be far off; use pchip`];
  };

  const psnrOverlap = overlapOf(a.psnr, b.psnr);
  if (!psnrOverlap) {
    const [first, second] = [a, b].map(({ psnr }) => `${psnr[0]} to ${psnr.at(-1)}${unitOf(metric)}`);
    throw new PelpipeError(
      "check",
      `the curves do not overlap: ${first} in ${names.anchor}, ${second} in ${names.test}`,
    );
  }
  const bdRatePercent = 100 * (10 ** gap("psnr", "logRate", psnrOverlap) - 1);
  const warnings = [
    ...fallWarning("psnr", "logRate", psnrOverlap, "the BD-rate"),
    ...smallOverlapWarning(psnrOverlap, metric, "the BD-rate"),
  ];
  const logOverlap = overlapOf(a.logRate, b.logRate);
  if (!logOverlap) {
    warnings.push(`the rates do not overlap, so there is no BD-${metric}; are they in the same unit?`);
    return { bdRatePercent, psnrOverlap, warnings };
  }
  const rateOf = (logRate: number): number => Number((10 ** logRate).toPrecision(12));
  return {
    bdRatePercent,
    bdPsnrDb: gap("logRate", "psnr", logOverlap),
    psnrOverlap,
    rateOverlap: { from: rateOf(logOverlap.from), to: rateOf(logOverlap.to), fraction: logOverlap.fraction },
    warnings: [
      ...warnings,
      ...fallWarning("logRate", "psnr", logOverlap, `the BD-${metric}`),
      ...smallOverlapWarning(logOverlap, "rate", `the BD-${metric}`),
    ],
  };
}
