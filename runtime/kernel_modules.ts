/** WebAssembly modules, and memories for them. */

import { prepareAssets, readAsset } from "./assets.ts";
import { PelpipeError } from "./errors.ts";

export const WASM_PAGE_BYTES = 65536;
export const MAX_PAGES = 65536;

const modules = new Map<string, WebAssembly.Module>();

/** A module with one function, which uses `i8x16.relaxed_swizzle`. */
const RELAXED_SIMD_PROBE = Uint8Array.of(
  ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 6, 1, 0x60, 1, 0x7b, 1, 0x7b, 3, 2, 1, 0],
  ...[10, 11, 1, 9, 0, 0x20, 0, 0x20, 0, 0xfd, 0x80, 2, 0x0b],
);

/** Packages also have each module without relaxed SIMD, for Node 20 and some browsers. It gives the same bits. */
function pathOf(name: string): string {
  return `build/${name}${WebAssembly.validate(RELAXED_SIMD_PROBE) ? "" : ".plain"}.wasm`;
}

/** Compiles a module, once. In a browser only `pictures` is there before `loadKernels`. */
export function kernelsNow(name: string): WebAssembly.Module {
  if (!modules.has(name)) modules.set(name, new WebAssembly.Module(readAsset(pathOf(name))));
  return modules.get(name)!;
}

export async function loadKernels(name: string): Promise<WebAssembly.Module> {
  if (!modules.has(name)) await prepareAssets(pathOf(name));
  return kernelsNow(name);
}

/** Takes a module that another thread has loaded. */
export function adoptKernels(name: string, module: WebAssembly.Module): void {
  modules.set(name, module);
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
