/** The results as rows of text: for the terminal, the report and spreadsheets. */

import { stringify } from "csv-stringify/sync";
import { ANCHOR_FILTER, type QpRange } from "./grid.ts";
import type { BdSummary, Cell, Metric, Results } from "./results.ts";

export function percent(value: number | null): string {
  if (value === null) return "n/a";
  const digits = Math.abs(value).toFixed(2);
  return `${Number(digits) === 0 ? "" : value < 0 ? "-" : "+"}${digits}%`;
}

function withError({ mean, standard_error }: BdSummary): string {
  return percent(mean) + (standard_error === null ? "" : ` ± ${standard_error.toFixed(2)}`);
}

export function rangeLabel({ name, qps }: QpRange): string {
  return `${name === qps.join() ? "" : `${name} `}QP [${qps.join(", ")}]`;
}

export function testedFilters({ grid }: Results): string[] {
  return grid.filters.filter((filter) => filter !== ANCHOR_FILTER);
}

export function findCell({ table }: Results, filter: string, structure: string, range: QpRange): Cell {
  return table.find((cell) => cell.filter === filter && cell.structure === structure && cell.range === range.name)!;
}

/** One filter's table as the paper lays it out, with the headings as its first row. */
export function summaryRows(results: Results, filter: string, metric: Metric): string[][] {
  const { structures, ranges } = results.grid;
  return [
    [`${filter} against ${ANCHOR_FILTER}`, ...structures],
    ...ranges.map((range) => [
      rangeLabel(range),
      ...structures.map((structure) => withError(findCell(results, filter, structure, range)[metric])),
    ]),
  ];
}

/** Why a clip's figure for luma PSNR is missing or doubtful. */
export function notes({ table }: Results): string[] {
  return table.flatMap(({ filter, structure, range, psnr_y }) =>
    psnr_y.clips.filter(({ note }) => note).map(({ clip, bd_rate_percent, note }) =>
      `${clip}, ${filter}, ${structure}, QP range ${range}${bd_rate_percent === null ? " is left out" : ""}: ${note}`
    )
  );
}

export function textTable(results: Results): string {
  const tables = testedFilters(results).map((filter) => summaryRows(results, filter, "psnr_y"));
  const width = (column: number): number => Math.max(...tables.flat().map((row) => row[column].length));
  const line = (row: string[]): string =>
    row.map((cell, column) => column === 0 ? cell.padEnd(width(0)) : cell.padStart(width(column) + 3)).join("");
  const { length } = results.clips;
  const over = length === 1 ? "of 1 clip" : `mean ± standard error over ${length} clips`;
  const title = `BD-rate of luma PSNR (${results.method}), ${over}. Negative is better than ${ANCHOR_FILTER}.`;
  return `${[title, ...tables.map((rows) => rows.map(line).join("\n"))].join("\n\n")}\n`;
}

/** A row a point. The columns `rate` and `psnr` let `bdrate` read any selection of rows. */
export function pointsCsv({ points }: Results): string {
  const rows = points.map(({ clip, structure, filter, qp, bytes, kbps, psnr, ssim, ...rest }) => ({
    ...{ clip, structure, filter, qp, bytes, rate: kbps },
    ...{ psnr: psnr.y ?? "inf", psnr_u: psnr.u ?? "inf", psnr_v: psnr.v ?? "inf", psnr_all: psnr.all ?? "inf" },
    ...{ ssim_y: ssim.y, ssim_all: ssim.all, filter_level: rest.filter_level, filter_changed: rest.filter_changed },
    ...{ filter_ms: rest.filter_ms, stream: rest.stream },
  }));
  return stringify(rows, { header: true, escape_formulas: true });
}
