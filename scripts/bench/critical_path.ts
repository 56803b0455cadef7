/**
 * How many threads a stream has work for. Decodes it on one thread, timing every band of every job, and lets each
 * band start as soon as the scheduler's rules allow. Total work over the longest such chain is the parallelism.
 */

import { CpuExecutor, picturesUnderWay } from "../../pipeline/engine/cpu_executor.ts";
import { RESERVATION_BUDGET } from "../../pipeline/engine/engine.ts";
import type { Executor, Work } from "../../pipeline/engine/executor.ts";
import type { LoadedPicture } from "../../pipeline/engine/loaded_picture.ts";
import type { Machine, TaskSpec } from "../../pipeline/engine/machine.ts";
import { remainingStages } from "../../pipeline/engine/plan.ts";
import { openInput } from "../../pipeline/open.ts";
import { runToFrames } from "../../pipeline/run.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { fileSource } from "../../runtime/byte_source.ts";

/** When each band of a task's jobs ends, in milliseconds. */
interface Timeline {
  spec: TaskSpec;
  parsed: number[];
  filtered: number[];
}

export interface WorkProfile {
  parallelism: number;
  /** Milliseconds in each kernel. */
  kernels: { parse: number; reconstruct: number; deblock: number; sao: number };
}

class Simulation {
  readonly kernels: WorkProfile["kernels"] = { parse: 0, reconstruct: 0, deblock: 0, sao: 0 };
  readonly #tasks: Timeline[] = [];
  /** When each task and all before it are done. */
  readonly #retired: number[] = [];
  /** Pictures that may be under way. */
  depth = 1;

  get span(): number {
    return this.#retired.at(-1) ?? 0;
  }

  /** Takes the place of `Machine.post`, and does the work at once. */
  run({ kernels, codec }: Machine, spec: TaskSpec): number {
    const { picture, bands } = spec, frame = spec.frame!;
    const posted = this.#retired[this.#tasks.length - this.depth] ?? 0;
    const parsed: number[] = [], predicted: number[] = [], filtered: number[] = [];
    for (let band = 0; band < bands; band++) {
      const sources = spec.parseAfter!.map(({ task, whole }) => {
        const ends = this.#tasks[task].parsed;
        return ends[whole ? ends.length - 1 : Math.min(band, ends.length - 1)];
      });
      parsed[band] = Math.max(parsed[band - 1] ?? posted, ...sources) +
        this.#time("parse", () => kernels.parse(picture, band));
      const rows = kernels.referenceRows(picture, band);
      const references = spec.predictAfter!.map((task) => this.#whenFinal(task, rows, codec.filterMargin));
      predicted[band] = Math.max(parsed[band], predicted[band - 1] ?? 0, ...references) +
        this.#time("reconstruct", () => kernels.reconstruct(picture, frame, band));
      const ready = band === bands - 1 ? bands : band + 1 - codec.filterLookahead;
      for (let next = filtered.length; next < ready; next++) {
        filtered[next] = Math.max(predicted[band], filtered[next - 1] ?? 0) +
          this.#time("deblock", () => kernels.deblock(picture, frame, next, spec.deblock!)) +
          (spec.sao ? this.#time("sao", () => kernels.sao!(picture, frame, next)) : 0);
      }
    }
    this.#retired.push(Math.max(this.span, filtered[bands - 1]));
    return this.#tasks.push({ spec, parsed, filtered }) - 1;
  }

  #whenFinal(task: number, rows: number, margin: number): number {
    const { spec, filtered } = this.#tasks[task];
    const bands = Math.ceil((rows + margin * (spec.isField ? 2 : 1)) / spec.frameRowsPerBand);
    return rows > 0 ? filtered[Math.min(bands, filtered.length) - 1] : 0;
  }

  #time(kernel: keyof WorkProfile["kernels"], work: () => void): number {
    const start = performance.now();
    work();
    const elapsed = performance.now() - start;
    this.kernels[kernel] += elapsed;
    return elapsed;
  }
}

/** @param threads Sets how many pictures may be under way, as in a real run. */
export async function profileWork(path: string, threads: number): Promise<WorkProfile> {
  const simulation = new Simulation();
  const input = await openInput(new ByteReader(fileSource(path)));
  const frames = runToFrames(input, {
    stages: remainingStages(input.stages),
    threads: 1,
    createExecutor(machine, plan): Promise<Executor> {
      machine.post = (spec: TaskSpec): number => simulation.run(machine, spec);
      machine.isDone = (): boolean => true;
      const executor = new CpuExecutor(machine, plan);
      const start = (picture: LoadedPicture): Work => {
        simulation.depth = Math.min(picturesUnderWay(threads), Math.ceil(RESERVATION_BUDGET / picture.reservedBytes));
        return executor.start(picture);
      };
      return Promise.resolve({ depth: 1, start, close: () => executor.close() });
    },
  });
  while (!(await frames.next()).done);
  input.close();
  const work = Object.values(simulation.kernels).reduce((sum, time) => sum + time);
  return { parallelism: work / simulation.span, kernels: simulation.kernels };
}
