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

/** How long a process that is done waits for its event loop to run dry, which an open input may prevent. */
const WIND_DOWN_MS = 50;
let windsDown = false;

/** Has `exit` let Deno drop what it holds, as `Deno.exit` does not. */
export function windDownAtExit(): void {
  windsDown = true;
}

export function exit(status: number): void {
  if (!IS_DENO) nodeProcess().exit(status);
  else if (!windsDown || status !== 0) Deno.exit(status);
  else Deno.unrefTimer(setTimeout(() => Deno.exit(status), WIND_DOWN_MS));
}
