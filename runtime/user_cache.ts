/** Small files in the user's cache folder. */

import { mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { writeWholeFile } from "./byte_sink.ts";
import { ioError } from "./system_error.ts";

function cacheFolder(): string {
  const { env, platform } = process;
  const usual = platform === "win32"
    ? env.LOCALAPPDATA
    : platform === "darwin"
    ? join(homedir(), "Library", "Caches")
    : undefined;
  return join(env.XDG_CACHE_HOME || usual || join(homedir(), ".cache"), "pelpipe");
}

/** Undefined if it is not there, or if reading it would need a permission to be asked for. */
export function readCacheFile(name: string): string | undefined {
  const needed = [{ name: "env" }, { name: "read" }, { name: "sys" }] as const;
  if ("Deno" in globalThis && needed.some((permission) => Deno.permissions.querySync(permission).state !== "granted")) {
    return;
  }
  try {
    return readFileSync(join(cacheFolder(), name), "utf8");
  } catch {
    return undefined;
  }
}

/** Returns the file's path. */
export function writeCacheFile(name: string, text: string): string {
  const folder = cacheFolder();
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw ioError(`make ${folder}`, error);
  }
  writeWholeFile(join(folder, name), text);
  return join(folder, name);
}
