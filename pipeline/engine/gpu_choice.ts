/** Opens the GPU for a run, and decides whether `auto` stages go there. */

import type { PictureHeader } from "../../codecs/common/codec.ts";
import { bytesPerSample, frameLayout } from "../../codecs/common/format.ts";
import type { Stage } from "../../codecs/mod.ts";
import { Gpu } from "../../gpu/common/device.ts";
import { Meter } from "../../gpu/common/meter.ts";
import { Session } from "../../gpu/common/session.ts";
import { loadGpuCodec } from "../../gpu/mod.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { CpuExecutor } from "./cpu_executor.ts";
import type { Executor } from "./executor.ts";
import { GpuExecutor } from "./gpu_executor.ts";
import type { Machine } from "./machine.ts";
import type { Plan } from "./plan.ts";

/** Luma samples below which the CPU decodes a picture in less time than a readback takes. */
const SAMPLES_WORTH_GPU = 1280 * 720;
/** The most reference frames that any of the standards lets one picture use. */
const MOST_REFERENCE_FRAMES = 16;

export async function openSession(machine: Machine, meter = new Meter(), gpu?: Gpu): Promise<Session> {
  const { codec } = machine;
  const gpuCodec = await loadGpuCodec(codec);
  return new Session(gpu ?? await Gpu.shared(), codec, gpuCodec, meter);
}

/** The executor for a stream that starts with `header`: `forced` stages on the GPU, and `open` ones if that suits. */
export async function executorFor(
  machine: Machine,
  plan: Plan,
  header: PictureHeader,
  forced: readonly Stage[],
  open: readonly Stage[],
): Promise<Executor> {
  const objection = open.length > 0 ? await objectionToGpu(header, () => openSession(machine)) : undefined;
  if (objection) plan.log?.(`${open.join(", ")} on the CPU: ${objection}`);
  const gpuStages = plan.stages.filter((stage) => forced.includes(stage) || (!objection && open.includes(stage)));
  if (gpuStages.length === 0) return new CpuExecutor(machine, plan);
  const session = await openSession(machine);
  plan.log?.(`${gpuStages.join(", ")} on the GPU: ${session.gpu.adapter.name}`);
  return new GpuExecutor(machine, plan, gpuStages, session.meter, session);
}

/** Why `auto` should leave a stream to the CPU, if it should. */
export async function objectionToGpu(header: PictureHeader, open: () => Promise<Session>): Promise<string | undefined> {
  const { format } = header;
  if (format.width * format.height < SAMPLES_WORTH_GPU) {
    return `${format.crop.width}x${format.crop.height} pictures are too small to gain from a GPU`;
  }
  try {
    const { gpu, gpuCodec } = await open();
    if (gpu.adapter.software) return `${gpu.adapter.name} is a software adapter`;
    gpu.checkBindingSize(MOST_REFERENCE_FRAMES * frameLayout(format).bytes, "a full set of reference frames");
    await gpu.checked(() =>
      gpuCodec.shaders.forEach((shader) => gpu.pipelines.compile(shader, bytesPerSample(format)))
    );
  } catch (error) {
    if (error instanceof PelpipeError && (error.kind === "gpu" || error.kind === "limit")) return error.message;
    throw error;
  }
}
