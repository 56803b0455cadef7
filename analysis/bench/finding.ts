/** Decides whether `auto` may take the GPU for a kind of stream. */

import { frameLayout } from "../../codecs/common/format.ts";
import { Gpu } from "../../gpu/common/device.ts";
import type { Finding } from "../../pipeline/engine/gpu_findings.ts";
import { type Backend, movableStages, remainingStages } from "../../pipeline/engine/plan.ts";
import { runToFrames } from "../../pipeline/run.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { startDigest } from "../../runtime/hashes.ts";
import { type BenchRequest, withInput } from "./bench.ts";

/** A whole decode, as a user's would be. @param onPlane Left out for the run that is timed. */
function decodeOn(backend: Backend, request: BenchRequest, onPlane?: (bytes: Uint8Array) => void): Promise<number> {
  return withInput(request, async (input) => {
    const backends = Object.fromEntries(movableStages().map((stage) => [stage, backend]));
    const { threads, frames } = request, start = performance.now();
    for await (
      const { planes } of runToFrames(input, {
        stages: remainingStages([]),
        backends,
        threads,
        frames,
        strict: true,
        ownsThread: true,
      })
    ) {
      for (const plane of planes) onPlane?.(bytesOf(plane));
      request.onFrame?.();
    }
    return performance.now() - start;
  });
}

async function md5On(backend: Backend, request: BenchRequest): Promise<string> {
  const hash = startDigest("md5");
  await decodeOn(backend, request, (bytes) => hash.update(bytes));
  return hash.digest("hex");
}

/** To be called before anything else has opened the GPU, so that its start is part of its time. */
export async function measureFinding(request: BenchRequest): Promise<Finding> {
  const { codec, frameBytes } = await withInput(request, async (input) => {
    for await (const record of input.stages.length === 0 ? input.records() : []) {
      if (record.type === "coded") return { codec: input.codec, frameBytes: frameLayout(record.header.format).bytes };
    }
    throw new PelpipeError("usage", "--save needs a video, not records");
  });
  const cpuMd5 = await md5On("cpu", request);
  const speed = await decodeOn("cpu", request) / await decodeOn("gpu", request);
  const isSameMd5 = await md5On("gpu", request) === cpuMd5;
  return { codec, frameBytes, adapter: (await Gpu.shared()).adapter.identity, isSameMd5, speed };
}
