/** Times whole processes, side by side. */

import { spawnSync } from "node:child_process";

export interface Measurement {
  seconds: number;
  /** Peak resident memory; for a pipe, of its largest process. */
  megabytes: number;
}

/** A command that times itself writes this, and its seconds, on a line of standard error. */
export const OWN_TIME = "seconds: ";

export function runOnce(command: string[]): Measurement {
  const start = performance.now();
  const result = spawnSync("time", ["-f", "%M", ...command], { stdio: ["ignore", "ignore", "pipe"], encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  if (result.error) throw new Error("the benchmark needs GNU time (Debian's package `time`)");
  if (result.status !== 0) throw new Error(`${command.join(" ")} failed: ${result.stderr.trim()}`);
  const lines = result.stderr.trim().split("\n"), own = lines.find((line) => line.startsWith(OWN_TIME));
  return { seconds: own ? Number(own.slice(OWN_TIME.length)) : seconds, megabytes: Number(lines.at(-1)) * 1024 / 1e6 };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Runs the commands in turn, `rounds` times over, so that drift in the machine's speed hits all alike. */
export function measureMedians(commands: Record<string, string[]>, rounds: number): Record<string, Measurement> {
  const entries = Object.entries(commands);
  const results = Array.from({ length: rounds }, () => entries.map(([, command]) => runOnce(command)));
  return Object.fromEntries(entries.map(([name], i) => [name, {
    seconds: median(results.map((round) => round[i].seconds)),
    megabytes: median(results.map((round) => round[i].megabytes)),
  }]));
}
