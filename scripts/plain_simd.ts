/** Makes the twin of each module that has no relaxed SIMD. Kernels use that only where both give the same result. */

import { existsSync, globSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Where plain SIMD has no such instruction, a function of that name stands in. */
const REPLACEMENTS: Readonly<Record<string, string>> = {
  "i8x16.relaxed_swizzle": "i8x16.swizzle",
  "i8x16.relaxed_laneselect": "v128.bitselect",
  "i16x8.relaxed_laneselect": "v128.bitselect",
  "i32x4.relaxed_laneselect": "v128.bitselect",
  "i16x8.relaxed_q15mulr_s": "i16x8.q15mulr_sat_s",
  "i32x4.relaxed_trunc_f32x4_s": "i32x4.trunc_sat_f32x4_s",
  "i16x8.relaxed_dot_i8x16_i7x16_s": "call $dot",
};

/** The products of the even bytes plus those of the odd ones, all signed. */
const DOT = `(func $dot (param $a v128) (param $b v128) (result v128)
  (i16x8.add
    (i16x8.mul
      (i16x8.shr_s (i16x8.shl (local.get $a) (i32.const 8)) (i32.const 8))
      (i16x8.shr_s (i16x8.shl (local.get $b) (i32.const 8)) (i32.const 8)))
    (i16x8.mul (i16x8.shr_s (local.get $a) (i32.const 8)) (i16x8.shr_s (local.get $b) (i32.const 8)))))`;

async function withoutRelaxedSimd(bytes: Uint8Array): Promise<Uint8Array> {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const { SIMD128, Atomics, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt, MutableGlobals } =
    binaryen.Features;
  // Binaryen leaves "relaxed" out of some names.
  const text = binaryen.readBinary(bytes).emitText().replace(
    /\((\w+)\.(?:relaxed_)?(swizzle|laneselect|q15mulr_s|trunc_f32x4_s|dot_i8x16_i7x16_s)\b/g,
    (_, shape, name) => `(${REPLACEMENTS[`${shape}.relaxed_${name}`]}`,
  );
  const module = binaryen.parseText(text.replace(/\)\s*(;;[^\n]*\s*)*$/, `${DOT})`));
  module.setFeatures(SIMD128 | Atomics | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt | MutableGlobals);
  if (!module.validate()) throw new Error("a kernel uses a relaxed instruction that has no replacement");
  binaryen.setAlwaysInlineMaxSize(24);
  binaryen.setOneCallerInlineMaxSize(0);
  module.runPasses([text.includes("call $dot") ? "inlining-optimizing" : "remove-unused-module-elements"]);
  return module.emitBinary();
}

export async function writePlainModules(root: string): Promise<void> {
  for (const name of globSync("build/*.wasm", { cwd: root }).filter((name) => !/test-|\.plain\./.test(name))) {
    const path = join(root, name), twin = path.replace(/\.wasm$/, ".plain.wasm");
    if (existsSync(twin) && statSync(twin).mtimeMs > statSync(path).mtimeMs) continue;
    writeFileSync(twin, await withoutRelaxedSimd(readFileSync(path)));
  }
}
