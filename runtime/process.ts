/**
 * The running process. Deno takes 20 ms and 15 MB to set up its Node modules, so what every decode needs has Deno's
 * own call, and the rest is loaded on first use.
 */

import type Process from "node:process";

export const IS_DENO: boolean = "Deno" in globalThis;

export function nodeProcess(): typeof Process {
  return (globalThis as unknown as { process: typeof Process }).process;
}

export const nodeModule: typeof Process.getBuiltinModule = (name: string) => nodeProcess().getBuiltinModule(name);

export function nodeFs(): typeof import("node:fs") {
  return nodeModule("node:fs");
}

export function environment(name: string): string | undefined {
  return IS_DENO ? Deno.env.get(name) : nodeProcess().env[name];
}

export function isOn(system: "linux" | "darwin" | "windows"): boolean {
  return system === (IS_DENO ? Deno.build.os : nodeProcess().platform.replace("win32", "windows"));
}

/** Set by whoever opens something that Deno should get to drop at the end, which exiting at once would skip. */
export const ending = { shouldWindDown: false };
