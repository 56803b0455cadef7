/** Opens the GPU for a run. */

import type { Stage } from "../../codecs/mod.ts";
import { Gpu } from "../../gpu/common/device.ts";
import { Meter } from "../../gpu/common/meter.ts";
import { loadGpuCodec } from "../../gpu/mod.ts";
import { CpuExecutor } from "./cpu_executor.ts";
import type { Executor } from "./executor.ts";
import { GpuExecutor } from "./gpu_executor.ts";
import type { Machine } from "./machine.ts";
import type { Plan } from "./plan.ts";

export async function currentAdapter(): Promise<string> {
  return (await Gpu.shared()).adapter.identity;
}

export async function gpuExecutorFor(machine: Machine, plan: Plan, gpuStages: readonly Stage[]): Promise<Executor> {
  const gpuCodec = await loadGpuCodec(machine.codec);
  if (gpuStages.length === 0 && !plan.gpuOutput) return Gpu.shared().then(() => new CpuExecutor(machine, plan));
  const open = async (): Promise<Gpu> => {
    const gpu = plan.gpuOutput ? Gpu.of(plan.gpuOutput.device) : await Gpu.shared();
    if (gpuStages.length > 0) plan.log?.(`${gpuStages.join(", ")} on the GPU: ${gpu.adapter.name}`);
    return gpu;
  };
  return new GpuExecutor(machine, plan, gpuStages, new Meter(), { gpuCodec, open });
}
