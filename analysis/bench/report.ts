/** The results of `bench`, as its JSON has them. Times and counts are means over the decoded frames. */

import type { Stage } from "../../codecs/mod.ts";
import type { Account, Meter } from "../../gpu/common/meter.ts";

export const BENCH_VERSION = 1;

export interface BenchLine {
  name: string;
  /** Null where the adapter has no timestamps. */
  ms: number | null;
  dispatches: number;
}

export interface BenchStage extends BenchLine {
  backend: "cpu" | "gpu";
  /** Of `total_ms`, from 0 to 1. */
  share: number | null;
  parts: BenchLine[];
}

export interface BenchRun {
  /** `cpu`, `gpu`, or `mixed`. */
  backend: string;
  filter: string | null;
  mc_kernel: string | null;
  stages: BenchStage[];
  /** The stages together, one after the other, without `transfers`. */
  total_ms: number | null;
  /** What using the GPU costs besides its kernels. */
  transfers: BenchLine[];
  dispatches: number;
  bytes_up: number;
  bytes_down: number;
  waits: number;
  /** Of a separate, untimed pass with all threads and several pictures in flight. */
  fps: number;
}

export interface BenchReport {
  version: number;
  codec: string;
  width: number;
  height: number;
  frames: number;
  threads: number;
  adapter: { name: string; software: boolean; timestamps: boolean } | null;
  runs: BenchRun[];
  notes: string[];
}

const TRANSFER_ORDER = ["upload", "pack", "download", "copies on the GPU", "host"];

function sum(values: readonly (number | null)[]): number | null {
  return values.reduce((total, value) => total === null || value === null ? null : total + value, 0);
}

/** The part of a run's results that its timed pass gives. */
export function meterResults(
  meter: Meter,
  stages: readonly Stage[],
  gpuStages: readonly Stage[],
): Omit<BenchRun, "backend" | "filter" | "mc_kernel" | "fps"> {
  const { frames } = meter;
  const lineOf = ({ phase, milliseconds, dispatches }: Account): BenchLine => ({
    name: phase,
    ms: milliseconds === undefined ? null : milliseconds / frames,
    dispatches: dispatches / frames,
  });
  const lines = stages.map((name) => {
    const parts = meter.accounts.filter((account) => account.stage === name).map(lineOf)
      .sort((a, b) => a.name.localeCompare(b.name));
    const backend = gpuStages.includes(name) ? "gpu" as const : "cpu" as const;
    return {
      name,
      backend,
      ms: sum(parts.map((part) => part.ms)),
      dispatches: sum(parts.map((part) => part.dispatches))!,
      parts,
    };
  });
  const total = sum(lines.map((line) => line.ms));
  return {
    stages: lines.map((line) => ({ ...line, share: total && line.ms! / total })),
    total_ms: total,
    transfers: meter.accounts.filter(({ stage }) => stage === "transfer").map(lineOf)
      .sort((a, b) => TRANSFER_ORDER.indexOf(a.name) - TRANSFER_ORDER.indexOf(b.name)),
    dispatches: sum(lines.map((line) => line.dispatches))!,
    bytes_up: meter.bytesUp / frames,
    bytes_down: meter.bytesDown / frames,
    waits: meter.waits / frames,
  };
}
