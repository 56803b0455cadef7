/** Compiles the shaders of the codecs named (default: all) and prints errors with their source lines. */

import process from "node:process";
import { Gpu } from "../gpu/common/device.ts";
import { shaderSource } from "../gpu/common/shader_source.ts";
import { GPU_CODECS } from "../gpu/mod.ts";

const gpu = await Gpu.shared();
let failures = 0;
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(GPU_CODECS)) {
  for (const shader of (await GPU_CODECS[name]()).gpuCodec.shaders) {
    const start = performance.now();
    const error = await gpu.checked(() => [1, 2].forEach((bytes) => gpu.pipelines.compile(shader, bytes)))
      .then(() => undefined, (error: Error) => error);
    const size = `${shaderSource(shader, 1).split("\n").length} lines, ${Math.round(performance.now() - start)} ms`;
    console.log(`${shader.files.join(" + ")} (${size}): ${error ? error.cause ?? error.message : "ok"}`);
    if (error) failures++;
  }
}
process.exit(failures > 0 ? 1 : 0);
