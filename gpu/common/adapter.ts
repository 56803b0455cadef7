/** Finds WebGPU adapters: Deno's own, or Dawn's where the runtime has none. */

import process from "node:process";
import { messageOf, PelpipeError } from "../../runtime/errors.ts";

export interface AdapterSummary {
  name: string;
  /** It runs on the CPU: good for checking results, and no guide to speed. */
  software: boolean;
  timestamps: boolean;
  /** The largest buffer that a shader can use. */
  maxBindingBytes: number;
}

/** Not every implementation marks these as fallback adapters. */
const SOFTWARE_NAMES = /llvmpipe|lavapipe|softpipe|swiftshader|basic render/i;

/** Kept for the life of the process: Dawn crashes if its entry point is collected. */
let entryPoint: Promise<GPU> | undefined;

function configureDrivers(): void {
  // Asking for the permission would stop a run at a prompt, for settings that it can do without.
  if ("Deno" in globalThis && Deno.permissions.querySync({ name: "env" }).state !== "granted") return;
  // Without a desktop session, Mesa's device selection layer prints errors about not finding one.
  if (process.platform === "linux" && !process.env.XDG_RUNTIME_DIR) process.env.NODEVICE_SELECT ??= "1";
  // Short of these Deno turns to OpenGL, where compiling the transform shader crashes Mesa.
  process.env.DENO_WEBGPU_BACKEND ??= "vulkan,metal,dx12";
}

async function loadEntryPoint(): Promise<GPU> {
  configureDrivers();
  if (navigator.gpu) return navigator.gpu;
  // In a variable, so that neither Deno nor a bundler loads the native package unasked.
  const dawnPackage = "webgpu";
  try {
    const { create, globals } = await import(dawnPackage);
    Object.assign(globalThis, globals);
    return create(["disable-dawn-features=timestamp_quantization"]);
  } catch (cause) {
    const reason = messageOf(cause).split("\n")[0];
    throw new PelpipeError("gpu", `this runtime has no WebGPU, and the webgpu package did not load: ${reason}`);
  }
}

async function request(options: GPURequestAdapterOptions): Promise<GPUAdapter | null> {
  return await (await (entryPoint ??= loadEntryPoint())).requestAdapter(options);
}

/** The adapter that GPU stages run on: the fastest there is. */
export async function bestAdapter(): Promise<GPUAdapter> {
  const adapter = await request({ powerPreference: "high-performance" });
  if (!adapter) {
    throw new PelpipeError("gpu", "no WebGPU adapter was found; is a Vulkan, Metal or D3D12 driver installed?");
  }
  return adapter;
}

/** The distinct adapters that WebGPU offers, the best first. It has no call to enumerate them all. */
export async function listAdapters(): Promise<AdapterSummary[]> {
  const adapters = [
    await bestAdapter(),
    await request({ powerPreference: "low-power" }),
    await request({ forceFallbackAdapter: true }),
  ];
  const summaries = adapters.filter((adapter) => adapter !== null).map(summarize);
  return [...new Map(summaries.map((summary) => [summary.name, summary])).values()];
}

export function summarize({ info, features, limits }: GPUAdapter): AdapterSummary {
  // Deno puts numeric ids in `device` and the name in `description`; Dawn the name and the driver's version.
  const name = [info.device, info.description].filter((part) => /[a-z]/i.test(part)).join(", ") || "unnamed adapter";
  return {
    name,
    software: info.isFallbackAdapter || SOFTWARE_NAMES.test(name),
    timestamps: features.has("timestamp-query"),
    maxBindingBytes: Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, 2 ** 31),
  };
}
