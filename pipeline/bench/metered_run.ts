import type { Stage } from "../../codecs/codec.ts";
import type { Gpu } from "../../gpu/device.ts";
import type { Meter } from "../../gpu/meter.ts";
import { CpuExecutor } from "../engine/cpu_executor.ts";
import type { EngineOptions } from "../engine/engine.ts";
import { openSession } from "../engine/gpu_choice.ts";
import { GpuExecutor } from "../engine/gpu_executor.ts";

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
