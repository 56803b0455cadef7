/** From measured points to BD-rates. `Results` is the stored format of results.json. */

import { PelpipeError } from "../../runtime/errors.ts";
import { bdRate, type RatePoint } from "../bdrate/bdrate.ts";
import type { BdMethod } from "../bdrate/interpolation.ts";
import { type Cost, filterCosts } from "./costs.ts";
import { type Grid, type GridPoint, NULL_FILTER, replicatesOf } from "./grid.ts";
import type { ClipFacts } from "./source.ts";
import { interval, mean, standardError } from "./statistics.ts";
import type { Measurement } from "./store.ts";

/** Fields have only been added to this version. */
const RESULTS_VERSION = 1;

export interface Point extends GridPoint, Omit<Measurement, "file_bytes"> {
  clip: string;
  /** The stream's path from the experiment's folder. */
  stream: string;
}

const similarityDb = (score: number): number => -10 * Math.log10(1 - score);

/** The qualities that curves are drawn for, in dB. Nothing stands for a score that was not or cannot be measured. */
const QUALITIES = {
  psnr_y: (point: Point) => point.psnr.y ?? Infinity,
  psnr_u: (point: Point) => point.psnr.u,
  psnr_v: (point: Point) => point.psnr.v,
  psnr_all: (point: Point) => point.psnr.all ?? Infinity,
  ssim_y: (point: Point) => similarityDb(point.ssim.y),
  ms_ssim: (point: Point) => point.ms_ssim && similarityDb(point.ms_ssim),
  psnr_hvs: (point: Point) => point.psnr_hvs,
  ciede2000: (point: Point) => point.ciede2000,
};
export type Metric = keyof typeof QUALITIES;
export const METRICS = Object.keys(QUALITIES) as Metric[];

export interface ClipFigure {
  clip: string;
  /** The mean of the replicates that have a figure; null if none has. */
  bd_rate_percent: number | null;
  replicates: (number | null)[];
  /** Why a figure is missing, or why to doubt it. */
  note?: string;
}

/** BD-rates in percent. The clips that have a figure are the sample: replicates only make each figure steadier. */
export interface BdSummary {
  mean: number | null;
  standard_error: number | null;
  /** 95% confidence. */
  interval: [number, number] | null;
  clips: ClipFigure[];
}

/** One filter against the anchor. */
export interface Verdict extends Record<Metric, BdSummary> {
  filter: string;
}

/** For one structure and range of QPs. */
export interface Cell extends Verdict {
  structure: string;
  range: string;
}

export interface Results {
  format: "pelpipe-experiment";
  version: number;
  anchor: string;
  method: BdMethod;
  grid: Grid;
  clips: ClipFacts[];
  /** Each clip's mean over all cells of the table. */
  overall: Verdict[];
  table: Cell[];
  /** Of the null comparison's intervals for luma PSNR, one for each cell and replicate: how many hold zero. */
  null_check?: { intervals: number; covering_zero: number };
  /** Empty for other encoders. */
  costs: Cost[];
  points: Point[];
}

export function selectPoints(points: readonly Point[], wanted: Partial<Point>): Point[] {
  const entries = Object.entries(wanted);
  return points.filter((point) => entries.every(([key, value]) => point[key as keyof Point] === value));
}

function present(values: (number | null)[]): number[] {
  return values.filter((value) => value !== null);
}

function meanOfPresent(values: (number | null)[]): number | null {
  return present(values).length > 0 ? mean(present(values)) : null;
}

function summarise(clips: ClipFigure[]): BdSummary {
  const values = present(clips.map(({ bd_rate_percent }) => bd_rate_percent));
  return { mean: meanOfPresent(values), standard_error: standardError(values), interval: interval(values), clips };
}

function byMetric(summaryOf: (metric: Metric) => BdSummary): Record<Metric, BdSummary> {
  return Object.fromEntries(METRICS.map((metric) => [metric, summaryOf(metric)])) as Record<Metric, BdSummary>;
}

/** @param curves The anchor's points and the tested filter's, of one replicate of a clip. */
function pairedFigure(curves: Point[][], metric: Metric, method: BdMethod): { value: number | null; note?: string } {
  const [anchor, test] = curves.map((points) => points.map((p) => ({ rate: p.kbps, psnr: QUALITIES[metric](p) })));
  if ([...anchor, ...test].some(({ psnr }) => typeof psnr !== "number")) {
    return { value: null, note: "it has no score" };
  }
  try {
    const names = { anchor: curves[0][0].filter, test: curves[1][0].filter };
    const { bdRatePercent, warnings } = bdRate(anchor as RatePoint[], test as RatePoint[], { method, names });
    return { value: bdRatePercent, note: warnings.find((warning) => !warning.includes("BD-PSNR")) };
  } catch (error) {
    if (!(error instanceof PelpipeError)) throw error;
    return { value: null, note: error.message };
  }
}

function buildTable(grid: Grid, clips: ClipFacts[], points: Point[], method: BdMethod): Cell[] {
  const [anchor, ...tested] = grid.filters;
  const curves = new Map<string, Point[]>();
  for (const point of points) {
    const key = JSON.stringify([point.clip, point.replicate, point.structure, point.filter]);
    curves.set(key, [...curves.get(key) ?? [], point]);
  }
  return tested.flatMap((filter) =>
    grid.structures.flatMap((structure) =>
      grid.ranges.map(({ name: range, qps }) => {
        const figureOf = (clip: string, metric: Metric): ClipFigure => {
          const figures = replicatesOf(grid).map((replicate) => {
            const curve = (filter: string): Point[] =>
              curves.get(JSON.stringify([clip, replicate, structure, filter]))!.filter(({ qp }) => qps.includes(qp));
            return pairedFigure([curve(anchor), curve(filter)], metric, method);
          });
          const replicates = figures.map(({ value }) => value), note = figures.find(({ note }) => note)?.note;
          return { clip, bd_rate_percent: meanOfPresent(replicates), replicates, note };
        };
        const summaries = byMetric((metric) => summarise(clips.map(({ name }) => figureOf(name, metric))));
        return { filter, structure, range, ...summaries };
      })
    )
  );
}

function overallVerdict(filter: string, table: Cell[]): Verdict {
  const cells = table.filter((cell) => cell.filter === filter);
  const figureOf = (metric: Metric, index: number): ClipFigure => {
    const figures = cells.map((cell) => cell[metric].clips[index]);
    return {
      clip: figures[0].clip,
      bd_rate_percent: meanOfPresent(figures.map(({ bd_rate_percent }) => bd_rate_percent)),
      replicates: figures[0].replicates.map((_, i) => meanOfPresent(figures.map(({ replicates }) => replicates[i]))),
    };
  };
  return { filter, ...byMetric((metric) => summarise(cells[0][metric].clips.map((_, i) => figureOf(metric, i)))) };
}

function nullCheck(grid: Grid, table: Cell[]): Results["null_check"] {
  const intervals = table.filter(({ filter }) => filter === NULL_FILTER).flatMap(({ psnr_y }) =>
    replicatesOf(grid).map((i) => interval(present(psnr_y.clips.map(({ replicates }) => replicates[i]))))
  ).filter((range) => range !== null);
  if (intervals.length === 0) return undefined;
  return {
    intervals: intervals.length,
    covering_zero: intervals.filter(([low, high]) => low <= 0 && high >= 0).length,
  };
}

export function buildResults(grid: Grid, clips: ClipFacts[], points: Point[], method: BdMethod): Results {
  const [anchor, ...tested] = grid.filters, table = buildTable(grid, clips, points, method);
  return {
    format: "pelpipe-experiment",
    version: RESULTS_VERSION,
    anchor,
    method,
    grid,
    clips,
    overall: tested.map((filter) => overallVerdict(filter, table)),
    table,
    null_check: nullCheck(grid, table),
    costs: grid.commands ? [] : filterCosts(grid.filters, points),
    points,
  };
}
