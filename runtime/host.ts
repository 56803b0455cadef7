/** The program that runs pelpipe: starting it again, and calling C through it. */

import { IS_DENO, nodeModule, nodeProcess } from "./process.ts";

/** The start of a command line that runs this program again. */
export function selfCommand(): string[] {
  const { execPath, argv: [, script] } = nodeProcess();
  if (IS_DENO) return [execPath, "run", "-A", script];
  // A single executable has its script built in, under a path that is not on the disk.
  return /^(\/\$bunfs\/|B:[\\/]~BUN)/.test(script) ? [execPath] : [execPath, script];
}

export type NativeType = "i32" | "usize" | "buffer";

export type NativeFunction = (...values: (number | Uint8Array)[]) => number;

interface NativeLibrary {
  symbols: Record<string, NativeFunction>;
}

/** A C function that returns an `int`. Undefined under Node, and if calling it would need a permission to be asked for. */
export function nativeFunction(path: string, name: string, types: NativeType[]): NativeFunction | undefined {
  if ("Bun" in globalThis) {
    const ffi = nodeModule("bun:ffi") as { dlopen(path: string, symbols: object): NativeLibrary };
    const args = types.map((type) => type === "buffer" ? "ptr" : type);
    return ffi.dlopen(path, { [name]: { args, returns: "i32" } }).symbols[name];
  }
  if (!IS_DENO || Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return undefined;
  return (Deno.dlopen(path, { [name]: { parameters: types, result: "i32" } }) as unknown as NativeLibrary)
    .symbols[name];
}
