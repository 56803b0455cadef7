import type { Gpu } from "./device.ts";
import { TIMESTAMP_BYTES, writeTimestamp } from "./stopwatch.ts";

const NANOSECOND_MS = 1e-6;
const INTERVAL_MS = 200;
const PROBES = 3;
/** A tick that seems this close to a nanosecond is one. The next shortest in hardware is 10 ns. */
const TOLERANCE = 2;

interface Reading {
  ticks: bigint;
  submitted: number;
  roundTrip: number;
}

/**
 * The unit of the GPU's timestamps in milliseconds, or undefined if it has none. WebGPU says nanoseconds, but wgpu, which
 * Deno uses, converts the hardware's ticks only if asked to. So the GPU's clock is compared with the host's.
 */
export async function measureTick(gpu: Gpu): Promise<number | undefined> {
  if (!gpu.adapter.timestamps) return undefined;
  const first = await quickestReading(gpu);
  await new Promise((resolve) => setTimeout(resolve, INTERVAL_MS));
  const second = await quickestReading(gpu);
  if (second.ticks <= first.ticks) return undefined;
  const tick = (second.submitted - first.submitted) / Number(second.ticks - first.ticks);
  return tick < TOLERANCE * NANOSECOND_MS ? NANOSECOND_MS : tick;
}

async function quickestReading(gpu: Gpu): Promise<Reading> {
  const readings: Reading[] = [];
  for (let probe = 0; probe < PROBES; probe++) readings.push(await gpu.checked(() => readClock(gpu)));
  return readings.reduce((best, reading) => reading.roundTrip < best.roundTrip ? reading : best);
}

async function readClock(gpu: Gpu): Promise<Reading> {
  const { device } = gpu;
  const { QUERY_RESOLVE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const querySet = device.createQuerySet({ type: "timestamp", count: 1 });
  const resolved = device.createBuffer({ size: TIMESTAMP_BYTES, usage: QUERY_RESOLVE | COPY_SRC });
  const readback = device.createBuffer({ size: TIMESTAMP_BYTES, usage: COPY_DST | MAP_READ });
  const encoder = device.createCommandEncoder();
  writeTimestamp(gpu, encoder, querySet, 0);
  encoder.resolveQuerySet(querySet, 0, 1, resolved, 0);
  encoder.copyBufferToBuffer(resolved, 0, readback, 0, TIMESTAMP_BYTES);
  const submitted = performance.now();
  device.queue.submit([encoder.finish()]);
  await readback.mapAsync(GPUMapMode.READ);
  const [ticks] = new BigInt64Array(readback.getMappedRange());
  for (const resource of [querySet, resolved, readback]) resource.destroy();
  return { ticks, submitted, roundTrip: performance.now() - submitted };
}
