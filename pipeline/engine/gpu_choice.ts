/** Opens the GPU for a run. */

import type { Stage } from "../../codecs/mod.ts";
import { Gpu } from "../../gpu/common/device.ts";
import { Meter } from "../../gpu/common/meter.ts";
import { Session } from "../../gpu/common/session.ts";
import { loadGpuCodec } from "../../gpu/mod.ts";
import { CpuExecutor } from "./cpu_executor.ts";
import type { Executor } from "./executor.ts";
import { GpuExecutor } from "./gpu_executor.ts";
import type { Machine } from "./machine.ts";
import type { Plan } from "./plan.ts";

export async function openSession({ codec }: Machine, meter = new Meter(), gpu?: Gpu): Promise<Session> {
  const gpuCodec = await loadGpuCodec(codec);
  return new Session(gpu ?? await Gpu.shared(), codec, gpuCodec, meter);
}

export async function currentAdapter(): Promise<string> {
  return (await Gpu.shared()).adapter.identity;
}

export async function gpuExecutorFor(machine: Machine, plan: Plan, gpuStages: readonly Stage[]): Promise<Executor> {
  const session = await openSession(machine, undefined, plan.gpuOutput && Gpu.of(plan.gpuOutput.device));
  if (gpuStages.length > 0) plan.log?.(`${gpuStages.join(", ")} on the GPU: ${session.gpu.adapter.name}`);
  if (gpuStages.length === 0 && !plan.gpuOutput) return new CpuExecutor(machine, plan);
  return new GpuExecutor(machine, plan, gpuStages, session.meter, session);
}
