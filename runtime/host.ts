/** What differs between Deno and Bun, and between running from source and from a package. */

import process from "node:process";

export function startWorker(): Worker {
  // In a bundle, the worker's script lies beside all the others.
  const script = import.meta.url.endsWith(".ts") ? "../pipeline/engine/worker.ts" : "./worker.js";
  return new Worker(new URL(script, import.meta.url), { type: "module" });
}

export function coreCount(): number {
  return navigator.hardwareConcurrency;
}

/** The start of a command line that runs this program again. */
export function selfCommand(): string[] {
  if ("Deno" in globalThis) return [process.execPath, "run", "-A", process.argv[1]];
  // A single executable has its script built in, under a path that is not on the disk.
  return /^(\/\$bunfs\/|B:[\\/]~BUN)/.test(process.argv[1]) ? [process.execPath] : [process.execPath, process.argv[1]];
}

export type NativeType = "i32" | "usize" | "buffer";

interface NativeLibrary {
  symbols: Record<string, (...values: unknown[]) => unknown>;
  close(): void;
}

function openNative(path: string, name: string, types: NativeType[]): NativeLibrary | undefined {
  if (!("Deno" in globalThis)) {
    const ffi = process.getBuiltinModule("bun:ffi") as { dlopen(path: string, symbols: object): NativeLibrary };
    return ffi.dlopen(path, { [name]: { args: types.map((type) => type === "buffer" ? "ptr" : type) } });
  }
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return undefined;
  return Deno.dlopen(path, { [name]: { parameters: types, result: "void" } }) as NativeLibrary;
}

/** Calls a C function and drops its result. Does nothing if that would need a permission to be asked for. */
export function callNative(path: string, name: string, types: NativeType[], values: unknown[]): void {
  const library = openNative(path, name, types);
  library?.symbols[name](...values);
  library?.close();
}
