/** From measured points to BD-rates. `Results` is the stored format of results.json. */

import type { EncoderSettings, Structure } from "../../codecs/vp9/encoder/settings.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { bdRate, type RatePoint } from "../bdrate/bdrate.ts";
import type { BdMethod } from "../bdrate/interpolation.ts";
import { ANCHOR_FILTER, type Grid } from "./grid.ts";
import type { ClipFacts } from "./source.ts";
import { mean, standardError } from "./statistics.ts";
import type { Measurement } from "./store.ts";

const RESULTS_VERSION = 1;

export interface Point extends EncoderSettings, Omit<Measurement, "file_bytes"> {
  clip: string;
  /** The stream's path from the experiment's folder. */
  stream: string;
}

/** The qualities that curves are drawn for, in dB. */
const METRICS = {
  psnr_y: (point: Point): number => point.psnr.y ?? Infinity,
  psnr_all: (point: Point): number => point.psnr.all ?? Infinity,
  ssim_y: (point: Point): number => -10 * Math.log10(1 - point.ssim.y),
};
export type Metric = keyof typeof METRICS;

/** BD-rates in percent. */
export interface BdSummary {
  /** Over the clips that have a figure; null if none has. */
  mean: number | null;
  standard_error: number | null;
  /** `note` says why there is no figure, or why to doubt it. */
  clips: { clip: string; bd_rate_percent: number | null; note?: string }[];
}

/** One filter against the anchor, for one structure and range of QPs. */
export interface Cell extends Record<Metric, BdSummary> {
  filter: string;
  structure: Structure;
  range: string;
}

export interface Results {
  format: "pelpipe-experiment";
  version: number;
  anchor: string;
  method: BdMethod;
  grid: Grid;
  clips: ClipFacts[];
  table: Cell[];
  points: Point[];
}

export function selectPoints(points: readonly Point[], wanted: Partial<Point>): Point[] {
  return points.filter((point) => Object.entries(wanted).every(([key, value]) => point[key as keyof Point] === value));
}

function summarise(clips: ClipFacts[], points: Point[], filter: string, metric: Metric, method: BdMethod): BdSummary {
  const figures = clips.map(({ name: clip }): BdSummary["clips"][number] => {
    const curve = (filter: string): RatePoint[] =>
      selectPoints(points, { clip, filter }).map((point) => ({ rate: point.kbps, psnr: METRICS[metric](point) }));
    try {
      const names = { anchor: ANCHOR_FILTER, test: filter };
      const { bdRatePercent, warnings } = bdRate(curve(ANCHOR_FILTER), curve(filter), { method, names });
      return { clip, bd_rate_percent: bdRatePercent, note: warnings[0] };
    } catch (error) {
      if (!(error instanceof PelpipeError)) throw error;
      return { clip, bd_rate_percent: null, note: error.message };
    }
  });
  const values = figures.flatMap(({ bd_rate_percent }) => bd_rate_percent ?? []);
  return { mean: values.length > 0 ? mean(values) : null, standard_error: standardError(values), clips: figures };
}

export function buildResults(grid: Grid, clips: ClipFacts[], points: Point[], method: BdMethod): Results {
  const table = grid.filters.filter((filter) => filter !== ANCHOR_FILTER).flatMap((filter) =>
    grid.structures.flatMap((structure) =>
      grid.ranges.map(({ name: range, qps }): Cell => {
        const inCell = selectPoints(points, { structure }).filter(({ qp }) => qps.includes(qp));
        const of = (metric: Metric): BdSummary => summarise(clips, inCell, filter, metric, method);
        return { filter, structure, range, psnr_y: of("psnr_y"), psnr_all: of("psnr_all"), ssim_y: of("ssim_y") };
      })
    )
  );
  return {
    format: "pelpipe-experiment",
    version: RESULTS_VERSION,
    anchor: ANCHOR_FILTER,
    method,
    grid,
    clips,
    table,
    points,
  };
}
