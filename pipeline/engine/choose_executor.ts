import { PelpipeError } from "../../codecs/errors.ts";
import type { Plan } from "../plan.ts";
import { CpuExecutor } from "./cpu_executor.ts";
import type { Executor } from "./executor.ts";
import type { Machine } from "./machine.ts";

/** Settles the backend of each stage. */
export function chooseExecutor(machine: Machine, plan: Plan): Promise<Executor> {
  if (plan.stages.some((stage) => plan.backends?.[stage] === "gpu")) {
    throw new PelpipeError("gpu", `${machine.codec.title} has no GPU stages`);
  }
  return Promise.resolve(new CpuExecutor(machine, plan));
}
