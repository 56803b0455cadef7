import { PelpipeError } from "./errors.ts";
import { readWholeFile } from "./files.ts";

/** Reads a file that ships with pelpipe (a WebAssembly module, a shader) by its path from the project's root. */
export function readAsset(path: string): Uint8Array<ArrayBuffer> {
  try {
    return readWholeFile(new URL(`../${path}`, import.meta.url));
  } catch (cause) {
    throw new PelpipeError("io", `cannot read pelpipe's own file ${path}; run \`deno task build\``, { cause });
  }
}

/** Makes files, or folders that end in a slash, ready for `readAsset`. Only a browser has to download them. */
export function prepareAssets(..._paths: string[]): Promise<void> {
  return Promise.resolve();
}
