/** Times each stage of a stream, on each backend and with each filter or kernel that there is a choice of. */

import type { Codec } from "../../codecs/common/codec.ts";
import { loadCodec, type Stage, stageWith } from "../../codecs/mod.ts";
import { Gpu } from "../../gpu/common/device.ts";
import { Meter } from "../../gpu/common/meter.ts";
import { measureTick } from "../../gpu/common/tick_length.ts";
import { loadGpuCodec } from "../../gpu/mod.ts";
import {
  type Backend,
  FILTERS,
  MC_KERNELS,
  movableStages,
  ownStages,
  type Plan,
  remainingStages,
} from "../../pipeline/engine/plan.ts";
import { type OpenInput, openInput } from "../../pipeline/open.ts";
import { runToFrames } from "../../pipeline/run.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import type { ByteSource } from "../../runtime/byte_source.ts";
import { damaged, PelpipeError } from "../../runtime/errors.ts";
import { mayHaveGpu } from "../../runtime/gpu_hardware.ts";
import { coreCount } from "../../runtime/threads.ts";
import { metered } from "./metered_run.ts";
import { BENCH_VERSION, type BenchReport, type BenchRun, meterResults } from "./report.ts";

/** Enough for shaders to be compiled and for the kernels' hot paths to be optimised. */
const WARM_UP_FRAMES = 8;

export interface BenchRequest extends Pick<Plan, "backends" | "filter" | "mcKernel" | "threads" | "frames"> {
  /** Gives the input from its start, once for each pass. */
  open(): ByteSource;
  track?: number;
  /** Called for each frame of every pass. */
  onFrame?(): void;
}

/** One column of the results. */
interface Variant extends Pick<Plan, "filter" | "mcKernel"> {
  gpuStages: Stage[];
}

export async function bench(request: BenchRequest): Promise<BenchReport> {
  const input = await withInput(request, (input) => Promise.resolve(input));
  const codec = await loadCodec(input.codec);
  const stages = ownStages(codec, remainingStages(input.stages)).map(({ name }) => name);
  if (stages.length === 0) throw new PelpipeError("usage", "these records have been through every stage");
  const { gpu, placements, notes } = await choosePlacements(request, stages);
  const tick = gpu && await measureTick(gpu);
  if (gpu?.adapter.software) notes.push("The adapter is software: its counts hold for a GPU, its times do not.");
  if (gpu && tick === undefined) notes.push("The adapter has no timestamps, so its stages are not timed.");

  const runs: BenchRun[] = [];
  let size = { width: 0, height: 0, frames: 0 };
  for (const variant of await variantsOf(request, codec, stages, placements)) {
    const { gpuStages, filter, mcKernel } = variant;
    await pass({ ...request, frames: Math.min(request.frames ?? Infinity, WARM_UP_FRAMES) }, variant, new Meter());
    const { seconds, ...decoded } = await pass(request, variant, new Meter());
    const meter = new Meter(true, tick);
    await pass({ ...request, threads: 1 }, variant, meter);
    size = decoded;
    const isAllGpu = stages.every((stage) => !movableStages().includes(stage) || gpuStages.includes(stage));
    runs.push({
      backend: gpuStages.length === 0 ? "cpu" : isAllGpu ? "gpu" : "mixed",
      filter: filter ?? null,
      mc_kernel: mcKernel ?? null,
      ...meterResults(meter, stages, gpuStages),
      fps: size.frames / seconds,
    });
  }
  const adapter = gpu
    ? { name: gpu.adapter.name, software: gpu.adapter.software, timestamps: tick !== undefined }
    : null;
  const threads = request.threads ?? coreCount();
  return { version: BENCH_VERSION, codec: codec.name, ...size, threads, adapter, runs, notes };
}

/** The sets of GPU stages to measure: stages left to `auto` once on the CPU, and once on a hardware GPU if there is one. */
async function choosePlacements(
  { backends }: BenchRequest,
  stages: readonly Stage[],
): Promise<{ gpu?: Gpu; placements: Stage[][]; notes: string[] }> {
  const on = (...wanted: Backend[]): Stage[] =>
    stages.filter((stage) => movableStages().includes(stage) && wanted.includes(backends?.[stage] ?? "auto"));
  const forced = on("gpu");
  const gpu = forced.length > 0 ? await Gpu.shared() : undefined;
  if (on("auto").length === 0) return { gpu, placements: [forced], notes: [] };
  const found = gpu ?? (mayHaveGpu() ? await Gpu.shared().catch(() => undefined) : undefined);
  if (found && !found.adapter.software) return { gpu: found, placements: [forced, on("gpu", "auto")], notes: [] };
  const notes = gpu
    ? []
    : ["There is no hardware GPU. --backend gpu counts dispatches and bytes on a software adapter."];
  return { gpu, placements: [forced], notes };
}

async function variantsOf(
  request: BenchRequest,
  codec: Codec,
  stages: Stage[],
  placements: Stage[][],
): Promise<Variant[]> {
  const comparesFilters = request.filter === undefined && codec.filters.length > 1 &&
    stages.includes(stageWith("filter"));
  const filters = comparesFilters ? FILTERS.filter((filter) => codec.filters.includes(filter)) : [request.filter];
  const variants: Variant[] = [];
  for (const gpuStages of placements) {
    const offered = gpuStages.includes(stageWith("mcKernel")) ? (await loadGpuCodec(codec)).motionKernels : undefined;
    const kernels = MC_KERNELS.filter((kernel) => offered?.includes(kernel) && (request.mcKernel ?? kernel) === kernel);
    for (const filter of filters) {
      for (const mcKernel of kernels.length > 0 ? kernels : [undefined]) variants.push({ gpuStages, filter, mcKernel });
    }
  }
  return variants;
}

/** Decodes the input once, and keeps nothing. */
function pass(
  request: BenchRequest,
  { gpuStages, filter, mcKernel }: Variant,
  meter: Meter,
): Promise<{ width: number; height: number; frames: number; seconds: number }> {
  return withInput(request, async (input) => {
    const { threads, frames: limit } = request;
    const plan = { stages: remainingStages(input.stages), filter, mcKernel, threads, frames: limit, strict: true };
    const start = performance.now();
    let [width, height, frames] = [0, 0, 0];
    for await (const frame of runToFrames(input, { ...plan, ownsThread: true, ...metered(gpuStages, meter) })) {
      if (frames++ === 0) ({ width, height } = frame);
      request.onFrame?.();
    }
    if (frames === 0) throw damaged("it has no frames to time");
    return { width, height, frames, seconds: (performance.now() - start) / 1000 };
  });
}

export async function withInput<T>(request: BenchRequest, use: (input: OpenInput) => Promise<T>): Promise<T> {
  const source = request.open();
  let input: OpenInput | undefined;
  try {
    return await use(input = await openInput(new ByteReader(source), { track: request.track }));
  } finally {
    input?.close();
    await source.close();
  }
}
