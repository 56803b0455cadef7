import { readFileSync } from "node:fs";

/** libjpeg-turbo as WebAssembly. The single executable has this file replaced by the bytes. */
export function readJpegModule(): Uint8Array<ArrayBuffer> {
  return readFileSync(new URL(import.meta.resolve("@cornerstonejs/codec-libjpeg-turbo-8bit/wasm")));
}
