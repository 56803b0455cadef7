/** Settles the backend of each stage. Nothing of the GPU backend is loaded unless it may be used. */

import type { PictureHeader } from "../../codecs/common/codec.ts";
import type { Stage } from "../../codecs/mod.ts";
import { mayHaveGpu } from "../../runtime/gpu_hardware.ts";
import { CpuExecutor } from "./cpu_executor.ts";
import type { Executor, Work } from "./executor.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import type { Machine } from "./machine.ts";
import { type Backend, movableStages, ownStages, type Plan } from "./plan.ts";

/** The stages of a plan that can run on the GPU and are set to `backend`. */
export function stagesOn(backend: Backend, machine: Machine, plan: Plan): Stage[] {
  return ownStages(machine.codec, plan.stages)
    .filter(({ name, role }) => role !== "entropy" && (plan.backends?.[name] ?? "auto") === backend)
    .map(({ name }) => name);
}

export async function chooseExecutor(machine: Machine, plan: Plan): Promise<Executor> {
  const forced = stagesOn("gpu", machine, plan);
  const open = stagesOn("auto", machine, plan);
  // A stage that has nothing to do for this codec still fails without an adapter, as it would for any other.
  if (plan.stages.some((stage) => movableStages().includes(stage) && plan.backends?.[stage] === "gpu")) {
    const { openSession } = await import("./gpu_choice.ts");
    await openSession(machine);
  }
  const mayChooseGpu = open.length > 0 && mayHaveGpu();
  if (open.length > 0 && !mayChooseGpu) plan.log?.(`${open.join(", ")} on the CPU: this machine has no GPU device`);
  if (forced.length === 0 && !mayChooseGpu) return new CpuExecutor(machine, plan);
  return new DeferredExecutor(async (header) => {
    const { executorFor } = await import("./gpu_choice.ts");
    return await executorFor(machine, plan, header, forced, mayChooseGpu ? open : []);
  });
}

/** Leaves the choice until the size of the pictures is known. */
class DeferredExecutor implements Executor {
  #chosen: Executor | undefined;

  constructor(private readonly choose: (header: PictureHeader) => Promise<Executor>) {}

  get depth(): number {
    return this.#chosen?.depth ?? 1;
  }

  async prepare(header: PictureHeader): Promise<void> {
    this.#chosen ??= await this.choose(header);
  }

  start(picture: LoadedPicture): Work {
    return this.#chosen!.start(picture);
  }

  close(): void {
    this.#chosen?.close();
  }
}
