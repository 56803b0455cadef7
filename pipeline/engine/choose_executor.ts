/** Settles the backend of each stage. Nothing of the GPU backend is loaded unless it may be used. */

import type { PictureHeader } from "../../codecs/common/codec.ts";
import type { Stage } from "../../codecs/mod.ts";
import { readCacheFile } from "../../runtime/user_cache.ts";
import { CpuExecutor } from "./cpu_executor.ts";
import type { Executor, Work } from "./executor.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import type { Machine } from "./machine.ts";
import { type Backend, FINDINGS_FILE, movableStages, ownStages, type Plan } from "./plan.ts";

/** The stages of a plan that can run on the GPU and are set to `backend`. */
function stagesOn(backend: Backend, machine: Machine, plan: Plan): Stage[] {
  return ownStages(machine.codec, plan.stages)
    .filter(({ name, role }) => role !== "entropy" && (plan.backends?.[name] ?? "auto") === backend)
    .map(({ name }) => name);
}

/** `auto` trusts only `bench --save`, and that measures whole decodes with every stage on one backend. */
function whyNotAuto(machine: Machine, plan: Plan, open: readonly Stage[]): string | undefined {
  const isWhole = !plan.givesRecords && open.length === machine.codec.stages.length - 1;
  if (!isWhole) return "auto takes the GPU only for a whole decode to frames";
  return readCacheFile(FINDINGS_FILE) === undefined ? "`pelpipe bench --save` has not measured the GPU" : undefined;
}

export async function chooseExecutor(machine: Machine, plan: Plan): Promise<Executor> {
  const [forced, open] = [stagesOn("gpu", machine, plan), stagesOn("auto", machine, plan)];
  const objection = open.length > 0 ? whyNotAuto(machine, plan, open) : undefined;
  if (objection) plan.log?.(`${open.join(", ")} on the CPU: ${objection}`);
  // A stage that has nothing to do for this codec still fails without an adapter, as it would for any other.
  if (
    plan.gpuOutput || plan.stages.some((stage) => movableStages().includes(stage) && plan.backends?.[stage] === "gpu")
  ) {
    return await (await import("./gpu_choice.ts")).gpuExecutorFor(machine, plan, forced);
  }
  if (open.length === 0 || objection) return new CpuExecutor(machine, plan);
  return new DeferredExecutor(async (header) => {
    const { objectionToGpu } = await import("./gpu_findings.ts");
    const currentAdapter = async (): Promise<string> => await (await import("./gpu_choice.ts")).currentAdapter();
    const objection = await objectionToGpu(machine.codec, header.format, currentAdapter);
    if (!objection) return await (await import("./gpu_choice.ts")).gpuExecutorFor(machine, plan, open);
    plan.log?.(`${open.join(", ")} on the CPU: ${objection}`);
    return new CpuExecutor(machine, plan);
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

  get show(): Executor["show"] {
    return this.#chosen?.show?.bind(this.#chosen);
  }

  close(): void {
    this.#chosen?.close();
  }
}
