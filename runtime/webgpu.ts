/** The way in to WebGPU: the runtime's own, or Dawn's where it has none. */

import { messageOf, PelpipeError } from "./errors.ts";
import { ending, environment, IS_DENO, isOn, nodeProcess } from "./process.ts";

/** Kept for the life of the process: Dawn crashes if its entry point is collected. */
let entryPoint: Promise<GPU> | undefined;

function setUnlessGiven(name: string, value: string): void {
  if (environment(name) !== undefined) return;
  if (IS_DENO) Deno.env.set(name, value);
  else nodeProcess().env[name] = value;
}

function configureDrivers(): void {
  // Asking for the permission would stop a run at a prompt, for settings that it can do without.
  if (IS_DENO && Deno.permissions.querySync({ name: "env" }).state !== "granted") return;
  // Without a desktop session, Mesa's device selection layer prints errors about not finding one.
  if (isOn("linux") && !environment("XDG_RUNTIME_DIR")) setUnlessGiven("NODEVICE_SELECT", "1");
  // Short of these Deno turns to OpenGL, where compiling the transform shader crashes Mesa.
  setUnlessGiven("DENO_WEBGPU_BACKEND", "vulkan,metal,dx12");
}

async function loadEntryPoint(): Promise<GPU> {
  configureDrivers();
  // A driver may save its caches only when the device is dropped. Without them AMD's takes ten times as long to open.
  ending.shouldWindDown = true;
  if (globalThis.navigator?.gpu) return navigator.gpu;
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

export async function requestAdapter(options: GPURequestAdapterOptions): Promise<GPUAdapter | null> {
  return await (await (entryPoint ??= loadEntryPoint())).requestAdapter(options);
}

/** Bytes that `writeBuffer` takes. Only Node's binding of Dawn refuses a view of shared memory. */
export function uploadable(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return IS_DENO || "Bun" in globalThis ? bytes as Uint8Array<ArrayBuffer> : bytes.slice();
}
