import type { Stage } from "../../codecs/mod.ts";
import type { Gpu } from "../../gpu/common/device.ts";
import type { Meter } from "../../gpu/common/meter.ts";
import { CpuExecutor } from "../../pipeline/engine/cpu_executor.ts";
import type { EngineOptions } from "../../pipeline/engine/engine.ts";
import { openSession } from "../../pipeline/engine/gpu_choice.ts";
import { GpuExecutor } from "../../pipeline/engine/gpu_executor.ts";

/** Engine options that put `gpuStages` on the GPU and the rest on the CPU, and book the work to `meter`. */
export function metered(gpuStages: readonly Stage[], meter: Meter, gpu?: Gpu): EngineOptions {
  return {
    async createExecutor(machine, plan) {
      if (gpuStages.length === 0 && !meter.timed) return new CpuExecutor(machine, plan);
      const session = gpuStages.length > 0 ? await openSession(machine, meter, gpu) : undefined;
      return new GpuExecutor(machine, plan, gpuStages, meter, session);
    },
  };
}
