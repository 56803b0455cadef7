import { type Codec, type PictureHeader, RESIDUAL_SECTION } from "../../codecs/common/codec.ts";
import { unsupported } from "../../runtime/errors.ts";
import type { Executor, Work } from "./executor.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import type { Machine, TaskSpec } from "./machine.ts";
import type { Plan } from "./plan.ts";

const MAX_DEPTH = 32;

/** Which deblocking filters a picture gets, as indices of `Codec.filters`. */
export interface FilterChoice {
  /** The stream's own, for the reference frame. */
  loop: number;
  output: number;
  /** Whether the plan's own stages turn the prediction into exactly the reference frame. */
  outputIsReference: boolean;
}

export function chooseFilters(codec: Codec, plan: Plan, header: PictureHeader): FilterChoice {
  const loop = codec.filters.indexOf(header.loopFilter ?? codec.filters[0]);
  if (loop < 0) throw unsupported(`the loop filter ${JSON.stringify(header.loopFilter)}`);
  const output = plan.filter === undefined ? loop : codec.filters.indexOf(plan.filter);
  const runsAllFilters = plan.stages.includes("deblock") && (plan.stages.includes("sao") || !codec.hasSao);
  return { loop, output, outputIsReference: runsAllFilters && output === loop };
}

/** Pictures differ tenfold in cost, so threads need spare ones to turn to while a large one holds up the rest. */
export function picturesUnderWay(threads: number): number {
  return threads === 1 ? 1 : Math.min(MAX_DEPTH, 4 * threads - 2);
}

/** Runs all of a plan's stages as one task a picture, band by band. */
export class CpuExecutor implements Executor {
  constructor(private readonly machine: Machine, private readonly plan: Plan) {}

  get depth(): number {
    return picturesUnderWay(this.machine.startedThreads);
  }

  start(picture: LoadedPicture): Work {
    const { machine, plan: { stages } } = this;
    const { header, frame } = picture;
    const filters = chooseFilters(machine.codec, this.plan, header);
    const spec: TaskSpec = { ...picture.task, parseAfter: picture.parseAfter, dit: stages.includes("dit") };
    if (stages.includes("predict")) {
      frame.output ??= frame.newBuffer();
      if (filters.outputIsReference) frame.reference = frame.output;
      else if (frame.header.isReference) {
        frame.reference ??= frame.newBuffer();
        spec.loop = { frame: frame.reference.descriptor, filter: filters.loop };
      }
      picture.bindReferences();
      spec.predictAfter = picture.references.flatMap((reference) => reference.tasks);
    } else if (spec.dit) {
      picture.setSection(RESIDUAL_SECTION, machine.codec.residualCapacity(header));
    }
    spec.frame = frame.output?.descriptor;
    if (stages.includes("deblock")) spec.deblock = filters.output;
    spec.sao = stages.includes("sao") && machine.codec.hasSao;

    const task = machine.post(spec);
    frame.tasks.push(task);
    return { isDone: () => machine.isDone(task), finish: () => machine.finish(task) };
  }

  close(): void {}
}
