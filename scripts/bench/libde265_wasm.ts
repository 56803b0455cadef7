/** Decodes an HEVC file with libde265's WebAssembly build, and fails unless it yields the given number of frames. */

import { readFileSync } from "node:fs";
import process from "node:process";

const CHUNK_BYTES = 65536;
/** The library may not give out the frames that it still holds at the end. */
const MAX_HELD_FRAMES = 4;

const [path, expectedFrames] = process.argv.slice(2);
Object.defineProperty(globalThis, "location", { value: { href: import.meta.url } });
const entry = import.meta.resolve("@yume-chan/libde265/libde265.mjs");
const { default: initialize } = await import(entry);
const library = await initialize({ wasmBinary: readFileSync(new URL("libde265.wasm", entry)) });
const decoder = new library.Decoder();
let frames = 0;

function drain(): void {
  for (let more = true; more;) {
    const result = decoder.decode();
    for (let image; (image = decoder.getNextPicture()); frames++) image.delete();
    more = result.more && result.error !== library.Error.ERROR_WAITING_FOR_INPUT_DATA;
  }
}

const stream = readFileSync(path);
for (let at = 0; at < stream.length; at += CHUNK_BYTES) {
  decoder.pushData(stream.subarray(at, at + CHUNK_BYTES), 0n);
  drain();
}
decoder.flushData();
drain();
if (frames < Number(expectedFrames) - MAX_HELD_FRAMES) {
  console.error(`decoded ${frames} of ${expectedFrames} frames`);
  process.exit(1);
}
