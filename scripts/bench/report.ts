/** The benchmark's results as Markdown tables. */

import type { WorkProfile } from "./critical_path.ts";
import { geometricMean, type Measurement } from "./measure.ts";

export interface StreamResult {
  name: string;
  runs: Record<string, Measurement>;
  /** At ten times the length, on two threads. */
  long?: Measurement;
  work: WorkProfile;
}

/** Times to divide, by contender. */
const RATIOS = [
  ["deno 1", "ffmpeg 1"],
  ["deno 2", "ffmpeg 2"],
  ["bun 2", "ffmpeg 2"],
  ["ffmpeg.wasm", "deno 1"],
  ["libde265", "deno 1"],
  ["deno 1", "deno 2"],
  ["pipe", "deno 2"],
];

function table(title: string, columns: string[], rows: (string | undefined)[][]): string {
  const lines = [["stream", ...columns], Array(columns.length + 1).fill("---"), ...rows];
  return `${title}\n\n${lines.map((cells) => `| ${cells.map((cell) => cell ?? "").join(" | ")} |\n`).join("")}`;
}

function ratioTable(results: StreamResult[]): string {
  const ratios = results.map(({ runs }) => RATIOS.map(([a, b]) => runs[a]?.seconds / runs[b]?.seconds));
  const means = RATIOS.map((_, column) => geometricMean(ratios.map((row) => row[column]).filter(Number.isFinite)));
  const names = [...results.map(({ name }) => name), "geometric mean"];
  const rows = [...ratios, means].map((row, i) => [names[i], ...row.map((ratio) => ratio ? ratio.toFixed(2) : "")]);
  return table("Ratios of times", RATIOS.map(([a, b]) => `${a} / ${b}`), rows);
}

function workTable(results: StreamResult[]): string {
  const names = [...new Set(results.flatMap(({ work }) => Object.keys(work.kernels)))];
  const rows = results.map(({ name, work: { kernels, parallelism } }) => {
    const total = Object.values(kernels).reduce((sum, time) => sum + time);
    const shares = names.map((kernel) => kernel in kernels ? `${Math.round(100 * kernels[kernel] / total)}%` : "");
    return [name, ...shares, parallelism.toFixed(1)];
  });
  return table("Kernel time", [...names, "work / critical path"], rows);
}

export function report(results: StreamResult[]): string {
  const names = [...new Set(results.flatMap(({ runs }) => Object.keys(runs)))];
  const seconds = results.map(({ name, runs }) => [name, ...names.map((key) => runs[key]?.seconds.toFixed(2))]);
  const memory = results.map(({ name, runs, long }) => [
    name,
    ...[...names.map((key) => runs[key]), long].map((run) => run?.megabytes.toFixed(0)),
  ]);
  return [
    table("Median seconds (a digit is the number of threads)", names, seconds),
    ratioTable(results),
    table("Peak memory in MB", [...names, "deno 2, ten times the length"], memory),
    workTable(results),
  ].join("\n");
}
