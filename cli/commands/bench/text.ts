/** The results of `bench` as a table, with three columns for each run. */

import type { BenchLine, BenchReport, BenchRun } from "../../../analysis/bench/report.ts";
import { printable } from "../../io/terminal.ts";

const CELL_WIDTHS = [11, 7, 11];
const RUN_WIDTH = CELL_WIDTHS.reduce((sum, width) => sum + width);

/** A label, and the text that each run has under it. */
type Row = [label: string, cellsOf: (run: BenchRun) => string[]];

function timeCells(run: BenchRun, line: BenchLine | undefined, hasShare: boolean, hasDispatches: boolean): string[] {
  if (!line) return [];
  const share = hasShare && line.ms !== null && run.total_ms ? `${(100 * line.ms / run.total_ms).toFixed(1)}%` : "";
  return [line.ms?.toFixed(3) ?? "-", share, hasDispatches ? line.dispatches.toFixed(1) : ""];
}

function namesOf(lines: BenchLine[]): string[] {
  return [...new Set(lines.map((line) => line.name))];
}

/** A stage, and below it its parts on the GPU if it has several. */
function stageRows(runs: BenchRun[], index: number): Row[] {
  const partsOf = (run: BenchRun): BenchLine[] => run.stages[index].backend === "gpu" ? run.stages[index].parts : [];
  const parts = namesOf(runs.flatMap(partsOf));
  return [
    [runs[0].stages[index].name, (run) => timeCells(run, run.stages[index], true, run.stages[index].backend === "gpu")],
    ...(parts.length > 1 ? parts : []).map((name): Row => [
      `  ${name}`,
      (run) => timeCells(run, partsOf(run).find((part) => part.name === name), true, true),
    ]),
  ];
}

function transferRows(runs: BenchRun[]): Row[] {
  const count = (value: (run: BenchRun) => number, digits: number) => (run: BenchRun): string[] =>
    run.backend === "cpu" ? [] : [value(run).toFixed(digits)];
  return [
    ["", () => []],
    ...namesOf(runs.flatMap((run) => run.transfers)).map((name): Row => [
      name,
      (run) => timeCells(run, run.transfers.find((line) => line.name === name), false, false),
    ]),
    ["bytes up", count((run) => run.bytes_up, 0)],
    ["bytes down", count((run) => run.bytes_down, 0)],
    ["waits", count((run) => run.waits, 2)],
  ];
}

export function benchText(report: BenchReport, fileName: string): string {
  const { runs, adapter } = report;
  const rows: Row[] = [
    ["for each frame", (run) => ["ms", "share", run.backend === "cpu" ? "" : "dispatches"]],
    ...runs[0].stages.flatMap((_, index) => stageRows(runs, index)),
    [
      "all stages",
      (run) => timeCells(run, { name: "", ms: run.total_ms, dispatches: run.dispatches }, false, run.backend !== "cpu"),
    ],
    ...adapter ? transferRows(runs) : [],
    ["", () => []],
    ["frames a second", (run) => [run.fps.toFixed(1)]],
  ];
  const labelWidth = Math.max(...rows.map(([label]) => label.length));
  const line = (label: string, columns: string[]): string =>
    (label.padEnd(labelWidth) + columns.map((column) => column.padEnd(RUN_WIDTH)).join("")).trimEnd();
  const titles = runs.map((run) => [run.backend, run.filter, run.mc_kernel].filter(Boolean).join(", "));
  return [
    `${printable(fileName)}: ${report.codec}, ${report.width}x${report.height}, ${report.frames} frames`,
    ...adapter ? [`GPU: ${printable(adapter.name)}`] : [],
    "",
    line("", titles.map((title) => `   ${`${title} `.padEnd(RUN_WIDTH - 3, "-")}`)),
    ...rows.map(([label, cellsOf]) =>
      line(label, runs.map((run) => cellsOf(run).map((cell, i) => cell.padStart(CELL_WIDTHS[i])).join("")))
    ),
    "",
    `Stages are timed one at a time on one thread; frames a second are with ${report.threads} and all overlap.`,
    ...report.notes,
    "",
  ].join("\n");
}
