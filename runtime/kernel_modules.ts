/** WebAssembly modules, and memories for them. */

import { readAsset } from "./assets.ts";
import { PelpipeError } from "./errors.ts";

export const WASM_PAGE_BYTES = 65536;
export const MAX_PAGES = 65536;

const modules = new Map<string, WebAssembly.Module>();

/** Compiles `build/<name>.wasm`, once. */
export function kernelsNow(name: string): WebAssembly.Module {
  if (!modules.has(name)) modules.set(name, new WebAssembly.Module(readAsset(`build/${name}.wasm`)));
  return modules.get(name)!;
}

export function loadKernels(name: string): Promise<WebAssembly.Module> {
  return Promise.resolve(kernelsNow(name));
}

/** Runs an allocation of address space, which `ulimit -v` may forbid however little of it would be used. */
export function reserve<T>(allocate: () => T): T {
  try {
    return allocate();
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const advice = "WebAssembly reserves about 10 GiB of it; is `ulimit -v` set?";
    throw new PelpipeError("limit", `there is not enough address space: ${advice}`, { cause });
  }
}

export function createMemory(initialBytes: number): WebAssembly.Memory {
  const initial = initialBytes / WASM_PAGE_BYTES;
  return reserve(() => new WebAssembly.Memory({ initial, maximum: MAX_PAGES, shared: true }));
}
