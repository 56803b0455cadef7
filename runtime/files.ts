/** The file calls that every decode makes, by Deno's own where it can. */

import { IS_DENO, nodeFs } from "./process.ts";
import { errorCode } from "./system_error.ts";

export function readWholeFile(path: string | URL): Uint8Array<ArrayBuffer> {
  return IS_DENO ? Deno.readFileSync(path) : nodeFs().readFileSync(path);
}

/** `other` is a folder, a pipe or a device, and also a path that cannot be looked at. */
export function kindOf(path: string | URL): "file" | "missing" | "other" {
  try {
    return (IS_DENO ? Deno.statSync(path).isFile : nodeFs().statSync(path).isFile()) ? "file" : "other";
  } catch (error) {
    return errorCode(error) === "ENOENT" ? "missing" : "other";
  }
}
