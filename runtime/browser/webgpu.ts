/** `../webgpu.ts` for browsers. */

import { PelpipeError } from "../errors.ts";

export async function requestAdapter(options: GPURequestAdapterOptions): Promise<GPUAdapter | null> {
  if (!navigator.gpu) throw new PelpipeError("gpu", "this browser has no WebGPU, or the page is not a secure context");
  return await navigator.gpu.requestAdapter(options);
}

export function uploadable(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return bytes as Uint8Array<ArrayBuffer>;
}
