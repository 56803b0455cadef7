/**
 * How many threads a stream has work for. Decodes it on one thread, timing every step of every job, and lets each
 * step start as soon as the declared waits allow. Total work over the longest such chain is the parallelism.
 */

import type { Kernels } from "../../codecs/common/codec.ts";
import type { PassKernel } from "../../codecs/common/passes.ts";
import { CpuExecutor, picturesUnderWay } from "../../pipeline/engine/cpu_executor.ts";
import { RESERVATION_BUDGET } from "../../pipeline/engine/engine.ts";
import type { Executor, Work } from "../../pipeline/engine/executor.ts";
import type { LoadedPicture } from "../../pipeline/engine/loaded_picture.ts";
import { remainingStages } from "../../pipeline/engine/plan.ts";
import type { TaskSpec } from "../../pipeline/engine/task_poster.ts";
import { openInput } from "../../pipeline/open.ts";
import { runToFrames } from "../../pipeline/run.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { fileSource } from "../../runtime/byte_source.ts";

export interface WorkProfile {
  parallelism: number;
  /** Milliseconds in each kernel. */
  kernels: Record<string, number>;
}

class Simulation {
  readonly kernels: WorkProfile["kernels"] = {};
  /** For each task, when each band and all above it are done, in milliseconds. */
  readonly tasks: { spec: TaskSpec; ends: number[] }[] = [];
  /** When each picture and all before it are done. */
  readonly #retired: number[] = [];
  /** Pictures that may be under way. */
  depth = 1;

  /** @param times The least that each step has taken in any run: a run's own includes warming up and other programs. */
  constructor(private readonly times: Map<string, number>) {}

  get span(): number {
    return this.#retired.at(-1) ?? 0;
  }

  /** As the next picture is posted. */
  get picturesUnderWay(): number {
    return this.#retired.filter((end) => end > this.#nextPosting).length;
  }

  get #nextPosting(): number {
    return this.#retired[this.#retired.length - this.depth] ?? 0;
  }

  /** Takes the place of `Machine.post`, and does the work at once. */
  run(kernels: Kernels, group: readonly TaskSpec[]): void {
    const posted = this.#nextPosting;
    this.#retired.push(Math.max(this.span, ...group.map((spec) => this.#runTask(kernels, spec, posted))));
  }

  #runTask(kernels: Kernels, spec: TaskSpec, posted: number): number {
    const kernel = (kernels as unknown as Record<string, PassKernel>)[spec.kernel];
    const ends: number[] = Array(spec.bands).fill(0);
    const stepEnds: number[][] = [];
    for (const { firstBand, bands, parts = 1, argument = 0, follows } of spec.jobs) {
      const own: number[] = [];
      for (let step = 0; step < bands * parts; step++) {
        const band = firstBand + Math.floor(step / parts);
        const followed = (follows ? stepEnds.slice(follows.first, follows.end) : [])
          .map((other) => other[Math.min(other.length, step + (follows!.lead ?? Infinity)) - 1] ?? 0);
        const start = Math.max(own.at(-1) ?? posted, this.#whenReady(kernels, spec, band), ...followed);
        const before = performance.now();
        kernel(spec.picture, spec.frame, band, argument, step % parts, parts, spec.sourceFrame);
        const key = [this.#retired.length, spec.kernel, stepEnds.length, step].join();
        const elapsed = Math.min(performance.now() - before, this.times.get(key) ?? Infinity);
        this.times.set(key, elapsed);
        this.kernels[spec.kernel] = (this.kernels[spec.kernel] ?? 0) + elapsed;
        own.push(start + elapsed);
        ends[band] = Math.max(ends[band], start + elapsed);
      }
      stepEnds.push(own);
    }
    for (let band = 1; band < ends.length; band++) ends[band] = Math.max(ends[band], ends[band - 1]);
    this.tasks.push({ spec, ends });
    return ends[ends.length - 1];
  }

  #whenReady(kernels: Kernels, { picture, waits, writers }: TaskSpec, band: number): number {
    const whenDone = (task: number, bands: number): number => {
      const { ends } = this.tasks[task];
      return ends[Math.min(bands, ends.length) - 1];
    };
    const rows = writers.length > 0 ? kernels.referenceRows(picture, band) : 0;
    const references = (rows > 0 ? writers : []).map((task) => {
      const { marginRows, rowsPerBand } = this.tasks[task].spec;
      return whenDone(task, Math.ceil((rows + marginRows) / rowsPerBand));
    });
    return Math.max(0, ...references, ...waits.map(({ task, lookahead }) => whenDone(task, band + 1 + lookahead)));
  }
}

async function simulate(path: string, threads: number, simulation: Simulation): Promise<WorkProfile> {
  const input = await openInput(new ByteReader(fileSource(path)));
  const frames = runToFrames(input, {
    stages: remainingStages(input.stages),
    threads,
    createExecutor(machine, plan): Promise<Executor> {
      machine.startWorkers = (): void => {};
      machine.post = (group): void => simulation.run(machine.kernels, group);
      machine.tasks.isOver = (): boolean => true;
      Object.defineProperty(machine.tasks, "next", { get: () => simulation.tasks.length });
      Object.defineProperty(machine.tasks, "groupsUnderWay", { get: () => simulation.picturesUnderWay });
      const executor = new CpuExecutor(machine, plan);
      let keptBytes = 0;
      const prepare = (): Promise<void> => Promise.resolve(void (keptBytes = machine.heap.bytesInUse));
      const start = (picture: LoadedPicture): Work => {
        const work = executor.start(picture);
        const fitting = Math.ceil((RESERVATION_BUDGET - keptBytes) / (machine.heap.bytesInUse - keptBytes));
        simulation.depth = Math.min(picturesUnderWay(threads), fitting);
        return work;
      };
      return Promise.resolve({ depth: 1, prepare, start, close: () => executor.close() });
    },
  });
  while (!(await frames.next()).done);
  input.close();
  const work = Object.values(simulation.kernels).reduce((sum, time) => sum + time);
  return { parallelism: work / simulation.span, kernels: simulation.kernels };
}

/** @param threads Sets how pictures are cut into jobs and how many may be under way, as in a real run. */
export async function profileWork(path: string, threads: number): Promise<WorkProfile> {
  const times = new Map<string, number>();
  await simulate(path, threads, new Simulation(times));
  return await simulate(path, threads, new Simulation(times));
}
