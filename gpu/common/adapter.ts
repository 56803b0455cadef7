/** Finds WebGPU adapters, and describes them. */

import { PelpipeError } from "../../runtime/errors.ts";
import { driverStamp } from "../../runtime/gpu_hardware.ts";
import { requestAdapter } from "../../runtime/webgpu.ts";

export interface AdapterSummary {
  name: string;
  /** All that the runtime tells of the adapter and its driver. */
  identity: string;
  /** It runs on the CPU: good for checking results, and no guide to speed. */
  software: boolean;
  timestamps: boolean;
  /** The largest buffer that a shader can use. */
  maxBindingBytes: number;
}

/** Not every implementation marks these as fallback adapters. */
const SOFTWARE_NAMES = /llvmpipe|lavapipe|softpipe|swiftshader|basic render/i;

/** The adapter that GPU stages run on: the fastest there is. */
export async function bestAdapter(): Promise<GPUAdapter> {
  const adapter = await requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) {
    throw new PelpipeError("gpu", "no WebGPU adapter was found; is a Vulkan, Metal or D3D12 driver installed?");
  }
  return adapter;
}

/** The distinct adapters that WebGPU offers, the best first. It has no call to enumerate them all. */
export async function listAdapters(): Promise<AdapterSummary[]> {
  const adapters = [
    await bestAdapter(),
    await requestAdapter({ powerPreference: "low-power" }),
    await requestAdapter({ forceFallbackAdapter: true }),
  ];
  const summaries = adapters.filter((adapter) => adapter !== null).map(summarize);
  return [...new Map(summaries.map((summary) => [summary.name, summary])).values()];
}

export function summarize({ info, features, limits }: GPUAdapter): AdapterSummary {
  // Deno puts numeric ids in `device` and the name in `description`; Dawn the name and the driver's version.
  const name = [info.device, info.description].filter((part) => /[a-z]/i.test(part)).join(", ") || "unnamed adapter";
  return {
    name,
    identity: [info.vendor, info.architecture, info.device, info.description, driverStamp()].join("/"),
    software: info.isFallbackAdapter || SOFTWARE_NAMES.test(name),
    timestamps: features.has("timestamp-query"),
    maxBindingBytes: Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, 2 ** 31),
  };
}
