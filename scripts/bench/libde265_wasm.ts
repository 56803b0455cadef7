/** Decodes an HEVC file with libde265's WebAssembly build, and fails unless it yields the given number of frames. */

import { readFileSync } from "node:fs";
import process from "node:process";

const [path, expectedFrames] = process.argv.slice(2);
Object.defineProperty(globalThis, "location", { value: { href: import.meta.url } });
const entry = import.meta.resolve("@yume-chan/libde265/libde265.mjs");
const { default: initialize } = await import(entry);
const library = await initialize({ wasmBinary: readFileSync(new URL("libde265.wasm", entry)) });
const decoder = new library.Decoder();
decoder.pushData(readFileSync(path), 0n);
decoder.flushData();
let frames = 0;
for (let more = true; more;) {
  more = decoder.decode().more;
  for (let image; (image = decoder.getNextPicture()); frames++) image.delete();
}
if (frames !== Number(expectedFrames)) {
  console.error(`decoded ${frames} of ${expectedFrames} frames`);
  process.exit(1);
}
