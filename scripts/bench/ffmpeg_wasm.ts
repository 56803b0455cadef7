/** Decodes a file with ffmpeg.wasm and discards the frames. */

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import process from "node:process";

interface Core {
  FS: { writeFile(path: string, data: Uint8Array): void };
  setLogger(logger: (entry: { message: string }) => void): void;
  exec(...args: string[]): number;
}

// It is built for a browser's worker, which has a location.
Object.defineProperty(globalThis, "location", { value: { href: import.meta.url } });
const { default: createCore } = await import(import.meta.resolve("@ffmpeg/core"));
const core: Core = await createCore({ wasmBinary: readFileSync(new URL(import.meta.resolve("@ffmpeg/core/wasm"))) });
const name = basename(process.argv[2]);
core.FS.writeFile(name, readFileSync(process.argv[2]));
core.setLogger(({ message }) => console.error(message));
process.exit(core.exec("-v", "error", "-threads", "1", "-i", name, "-f", "null", "-"));
