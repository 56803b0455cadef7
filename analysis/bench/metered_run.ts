import type { Stage } from "../../codecs/mod.ts";
import { Gpu } from "../../gpu/common/device.ts";
import type { Meter } from "../../gpu/common/meter.ts";
import { loadGpuCodec } from "../../gpu/mod.ts";
import { CpuExecutor } from "../../pipeline/engine/cpu_executor.ts";
import type { EngineOptions } from "../../pipeline/engine/engine.ts";
import { GpuExecutor } from "../../pipeline/engine/gpu_executor.ts";

/** Engine options that put `gpuStages` on the GPU and the rest on the CPU, and book the work to `meter`. */
export function metered(gpuStages: readonly Stage[], meter: Meter, gpu?: Gpu): EngineOptions {
  return {
    async createExecutor(machine, plan) {
      if (gpuStages.length === 0 && !meter.timed) return new CpuExecutor(machine, plan);
      const open = async (): Promise<Gpu> => gpu ?? await Gpu.shared();
      const side = gpuStages.length > 0 ? { gpuCodec: await loadGpuCodec(machine.codec), open } : undefined;
      return new GpuExecutor(machine, plan, gpuStages, meter, side);
    },
  };
}
