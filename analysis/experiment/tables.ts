/** The results as rows of text: for the terminal, the report and spreadsheets. */

import { stringify } from "csv-stringify/sync";
import { METRIC_TITLES } from "../metrics/names.ts";
import type { QpRange } from "./grid.ts";
import type { BdSummary, Cell, Metric, Results } from "./results.ts";

export const TITLES: Readonly<Record<Metric, string>> = {
  psnr_y: "PSNR Y",
  psnr_u: "PSNR Cb",
  psnr_v: "PSNR Cr",
  psnr_all: "PSNR, all planes",
  ssim_y: "SSIM",
  ...METRIC_TITLES,
};
const HEADLINE_METRICS: Metric[] = ["psnr_y", "psnr_u", "psnr_v", "ssim_y", "ms_ssim", "psnr_hvs", "ciede2000"];

export function percent(value: number | null): string {
  if (value === null) return "n/a";
  const digits = Math.abs(value).toFixed(2);
  return `${Number(digits) === 0 ? "" : value < 0 ? "-" : "+"}${digits}%`;
}

export function withInterval({ mean, interval }: BdSummary): string {
  return percent(mean) + (interval === null ? "" : ` ± ${((interval[1] - interval[0]) / 2).toFixed(2)}`);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function rangeLabel({ name, qps }: QpRange): string {
  return `${name === qps.join() ? "" : `${name} `}QP [${qps.join(", ")}]`;
}

export function testedFilters({ grid }: Results): string[] {
  return grid.filters.slice(1);
}

export function findCell({ table }: Results, filter: string, structure: string, range: QpRange): Cell {
  return table.find((cell) => cell.filter === filter && cell.structure === structure && cell.range === range.name)!;
}

// Each table has its headings as its first row.

export function overallRows({ anchor, overall }: Results): string[][] {
  return [
    [`against ${anchor}`, ...HEADLINE_METRICS.map((metric) => TITLES[metric])],
    ...overall.map((verdict) => [verdict.filter, ...HEADLINE_METRICS.map((metric) => withInterval(verdict[metric]))]),
  ];
}

/** One filter's table as the paper lays it out. */
export function summaryRows(results: Results, filter: string, metric: Metric): string[][] {
  const { structures, ranges } = results.grid;
  return [
    [`${filter} against ${results.anchor}`, ...structures],
    ...ranges.map((range) => [
      rangeLabel(range),
      ...structures.map((structure) => withInterval(findCell(results, filter, structure, range)[metric])),
    ]),
  ];
}

export function costRows({ costs, overall }: Results): string[][] {
  const ratio = (value: number | null): string => value === null ? "n/a" : value.toFixed(2);
  return [
    ["cost", "BD-rate", "edges", "samples read", "CPU time", "GPU dispatches"],
    ...costs.map(({ filter, edges, reads, cpu_time, gpu_dispatches }, i) => [
      filter,
      i === 0 ? "" : withInterval(overall[i - 1].psnr_y),
      ...[edges, reads, cpu_time].map(ratio),
      `${gpu_dispatches}`,
    ]),
  ];
}

export function describeSample({ clips, grid: { replicates } }: Results): string {
  const sample = counted(clips.length, "clip") + (replicates > 1 ? ` in ${replicates} replicates` : "");
  return clips.length === 1 ? `of ${sample}` : `mean ± 95% interval over ${sample}`;
}

export function describeNullCheck({ null_check: check }: Results): string[] {
  if (!check) return [];
  return [
    `Of the null comparison's 95% intervals for one replicate, ${check.covering_zero} of ${check.intervals} hold zero.`,
  ];
}

/** Why a clip's figure for luma PSNR is missing or doubtful, and which clips another metric leaves out. */
export function notes({ table, overall: [first] }: Results): string[] {
  const doubts = table.flatMap(({ filter, structure, range, psnr_y }) =>
    psnr_y.clips.filter(({ note }) => note).map(({ clip, bd_rate_percent, note }) =>
      `${clip}, ${filter}, ${structure}, QP range ${range}${bd_rate_percent === null ? " is left out" : ""}: ${note}`
    )
  );
  const gaps = HEADLINE_METRICS.slice(1).flatMap((metric) => {
    const lacking = first[metric].clips.filter(({ bd_rate_percent }) => bd_rate_percent === null);
    if (lacking.length === 0 || first[metric].mean === null) return [];
    return `${TITLES[metric]} has no BD-rate for ${lacking.map(({ clip }) => clip).join(", ")}`;
  });
  return [...doubts, ...gaps];
}

function aligned(rows: string[][]): string {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  const line = (row: string[]): string =>
    row.map((cell, column) => column === 0 ? cell.padEnd(width(0)) : cell.padStart(width(column) + 2)).join("");
  return rows.map(line).join("\n");
}

export function textTable(results: Results): string {
  const { anchor, method, costs } = results;
  const costTitle = `Costs are against ${anchor}'s. Dispatches are for a 1080p frame.`;
  const paragraphs = [
    `BD-rate (${method}), ${describeSample(results)}. Negative is better than ${anchor}.`,
    aligned(overallRows(results)),
    "Luma PSNR, by structure and range of QPs:",
    ...testedFilters(results).map((filter) => aligned(summaryRows(results, filter, "psnr_y"))),
    ...costs.length > 0 ? [costTitle, aligned(costRows(results))] : [],
    ...describeNullCheck(results),
  ];
  return `${paragraphs.join("\n\n")}\n`;
}

/** A row a point. The columns `rate` and `psnr` let `bdrate` read any selection of rows. */
export function pointsCsv({ points }: Results): string {
  const rows = points.map(({ clip, structure, filter, qp, bytes, kbps, psnr, ssim, ...rest }) => ({
    ...{ clip, structure, filter, qp, bytes, rate: kbps },
    ...{ psnr: psnr.y ?? "inf", psnr_u: psnr.u ?? "inf", psnr_v: psnr.v ?? "inf", psnr_all: psnr.all ?? "inf" },
    ...{ ssim_y: ssim.y, ssim_all: ssim.all, filter_level: rest.filter_level, filter_changed: rest.filter_changed },
    ...{ filter_ms: rest.filter_ms, stream: rest.stream, replicate: rest.replicate },
    ...{ ms_ssim: rest.ms_ssim, psnr_hvs: rest.psnr_hvs, ciede2000: rest.ciede2000 },
    ...{ filter_edges: rest.filter_edges, filter_reads: rest.filter_reads },
  }));
  return stringify(rows, { header: true, escape_formulas: true });
}
