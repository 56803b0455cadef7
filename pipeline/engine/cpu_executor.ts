import type { Executor, Work } from "./executor.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import type { Machine } from "./machine.ts";
import { PictureTasks } from "./picture_tasks.ts";
import type { Plan } from "./plan.ts";
import { routeFor } from "./route.ts";

const MAX_DEPTH = 64;

/**
 * Pictures differ tenfold in cost, so threads need spare ones to turn to while a large one holds up the rest. Two
 * threads gain little from more than one, and each costs a frame of memory.
 */
export function picturesUnderWay(threads: number): number {
  return threads === 1 ? 1 : Math.min(MAX_DEPTH, 4 * threads - 5);
}

/** Runs all of a plan's stages on a picture in one go, band by band. */
export class CpuExecutor implements Executor {
  constructor(private readonly machine: Machine, private readonly plan: Plan) {}

  get depth(): number {
    return picturesUnderWay(this.machine.startedThreads);
  }

  start(picture: LoadedPicture): Work {
    const { machine, plan } = this;
    const route = routeFor(machine.codec, plan, picture.header);
    const { numbers } = new PictureTasks(machine, picture, route, route.stages, plan.givesRecords === true);
    return {
      isDone: () => numbers.every((task) => machine.tasks.isOver(task)),
      finish: (unless) => machine.finish(numbers, unless),
    };
  }

  close(): void {}
}
