/** Small files in the user's cache folder. */

import { writeWholeFile } from "./byte_sink.ts";
import { readWholeFile } from "./files.ts";
import { environment, IS_DENO, isOn, nodeFs, nodeModule } from "./process.ts";
import { ioError } from "./system_error.ts";

function cacheFolder(): string {
  const home = (): string => environment(isOn("windows") ? "USERPROFILE" : "HOME") || nodeModule("node:os").homedir();
  const given = environment("XDG_CACHE_HOME") || (isOn("windows") && environment("LOCALAPPDATA"));
  return `${given || `${home()}/${isOn("darwin") ? "Library/Caches" : ".cache"}`}/pelpipe`;
}

/** Undefined if it is not there, or if reading it would need a permission to be asked for. */
export function readCacheFile(name: string): string | undefined {
  const needed = [{ name: "env" }, { name: "read" }, { name: "sys" }] as const;
  if (IS_DENO && needed.some((permission) => Deno.permissions.querySync(permission).state !== "granted")) {
    return;
  }
  try {
    return new TextDecoder().decode(readWholeFile(`${cacheFolder()}/${name}`));
  } catch {
    return undefined;
  }
}

/** Returns the file's path. */
export function writeCacheFile(name: string, text: string): string {
  const folder = cacheFolder();
  try {
    nodeFs().mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw ioError(`make ${folder}`, error);
  }
  const path = nodeModule("node:path").join(folder, name);
  writeWholeFile(path, text);
  return path;
}
