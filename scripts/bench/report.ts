/** The benchmark's results as Markdown tables. */

import type { WorkProfile } from "./critical_path.ts";
import { geometricMean, type Measurement } from "./measure.ts";

export interface StreamResult {
  name: string;
  /** The native decoder that it is measured against. */
  peer: string;
  runs: Record<string, Measurement>;
  /** At ten times the length, on two threads. */
  long?: Measurement;
  work?: WorkProfile;
}

/** Times to divide, by contender. */
const RATIOS = [
  ["deno 1", "native 1"],
  ["deno 2", "native 2"],
  ["bun 1", "native 1"],
  ["bun 2", "native 2"],
  ["node 1", "native 1"],
  ["node 2", "native 2"],
  ["node 2", "deno 2"],
  ["chromium 2", "deno 2"],
  ["ffmpeg.wasm", "deno 1"],
  ["libde265", "deno 1"],
  ["libav.js", "deno 1"],
  ["pipe", "deno 2"],
];
/** Whose peak memory stands beside the ratios. */
const WEIGHED = ["deno 2", "native 2"];

interface Column {
  title: string;
  digits: number;
  /** NaN or undefined where it was not measured. */
  figure(result: StreamResult): number | undefined;
}

const SUMMARY: Column[] = [
  ...RATIOS.map(([a, b]): Column => ({
    title: `${a} / ${b}`,
    digits: 2,
    figure: ({ runs }) => runs[a]?.seconds / runs[b]?.seconds,
  })),
  ...WEIGHED.map((name): Column => ({ title: `${name}, MB`, digits: 0, figure: ({ runs }) => runs[name]?.megabytes })),
];

function table(title: string, columns: string[], rows: (string | undefined)[][]): string {
  const lines = [["stream", ...columns], Array(columns.length + 1).fill("---"), ...rows];
  return `${title}\n\n${lines.map((cells) => `| ${cells.map((cell) => cell ?? "").join(" | ")} |\n`).join("")}`;
}

/** The streams of each native peer, and then their mean. A column that nothing was run for is left out. */
function summaryTable(results: StreamResult[]): string {
  const columns = SUMMARY.filter(({ figure }) => results.some(figure));
  const row = (name: string, group: StreamResult[]): string[] => [
    name,
    ...columns.map(({ figure, digits }) => {
      const values = group.flatMap((result) => figure(result) || []);
      return values.length > 0 ? geometricMean(values).toFixed(digits) : "";
    }),
  ];
  const rows = [...Map.groupBy(results, ({ peer }) => peer)].flatMap(([peer, group]) => [
    ...group.map((result) => row(result.name, [result])),
    row(`**geometric mean, against ${peer}**`, group),
  ]);
  return table("Ratios of times, and peak memory", columns.map(({ title }) => title), rows);
}

function workTable(results: { name: string; work: WorkProfile }[]): string {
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
  const profiled = results.flatMap(({ name, work }) => work ? [{ name, work }] : []);
  return [
    summaryTable(results),
    table("Median seconds (a digit is the number of threads)", names, seconds),
    table("Peak memory in MB", [...names, "deno 2, ten times the length"], memory),
    ...profiled.length > 0 ? [workTable(profiled)] : [],
  ].join("\n");
}
