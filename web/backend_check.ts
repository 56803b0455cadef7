/** Runs `bench` on both backends, and compares their pictures. */

import { bench } from "../analysis/bench/bench.ts";
import type { BenchRun } from "../analysis/bench/report.ts";
import type { Backend } from "../pipeline/engine/plan.ts";
import { bytesOf } from "../runtime/bytes.ts";
import { messageOf } from "../runtime/errors.ts";
import { startDigest } from "../runtime/hashes.ts";
import { type Clip, readClip } from "./clip.ts";
import { backendsFor, filteredFrames } from "./views.ts";

const FRAMES = 30;

interface Outcome {
  run: BenchRun;
  md5: string;
  frames: number;
  notes: string[];
}

async function measure(clip: Clip, backend: Backend, filter: string | undefined): Promise<Outcome> {
  const hash = startDigest("md5");
  for await (
    const { planes } of readClip(clip, 0, (input) => filteredFrames(input, backend, { frames: FRAMES, filter }))
  ) {
    for (const plane of planes) hash.update(bytesOf(plane));
  }
  const request = {
    open: clip.open,
    backends: backendsFor(backend),
    filter,
    mcKernel: "single-stage",
    frames: FRAMES,
  } as const;
  const { runs: [run], frames, notes } = await bench(request);
  return { run, md5: hash.digest("hex"), frames, notes };
}

/** @param filter The one deblocking filter to time, if the codec has several. */
export async function compareBackends(clip: Clip, filter?: string): Promise<{ rows: string[][]; verdict: string }> {
  const cpu = await measure(clip, "cpu", filter);
  const gpu = await measure(clip, "gpu", filter).catch(messageOf);
  const runs = typeof gpu === "string" ? [cpu.run] : [cpu.run, gpu.run];
  const rows = [
    ["ms a frame", ...["CPU", "WebGPU"].slice(0, runs.length)],
    ...cpu.run.stages.map((
      { name },
      i,
    ) => [name, ...runs.map(({ stages }) => stages[i].ms?.toFixed(2) ?? "not timed")]),
    ["frames a second", ...runs.map(({ fps }) => fps.toFixed(0))],
  ];
  if (typeof gpu === "string") return { rows, verdict: `WebGPU did not run: ${gpu}.` };
  const agreement = cpu.md5 === gpu.md5 ? "Both give the same pictures" : "The pictures DIFFER";
  return { rows, verdict: [`${agreement} over ${cpu.frames} frames.`, ...gpu.notes].join(" ") };
}
