/** The shaders that move whole frames, for every codec. */

import type { Shader } from "./codec.ts";

export const ROW_LANES = 64;
export const PACK_LANES = 256;
/** So that the largest picture stays within one row of workgroups. */
export const PACK_WORDS = 4;

function frameShader(phase: string): Shader {
  return { phase, files: [`common/${phase}.wgsl`], constants: [{ ROW_LANES, PACK_LANES, PACK_WORDS }], sections: [] };
}

export const COPY: Shader = frameShader("copy");
export const PACK: Shader = frameShader("pack");
export const RGBA: Shader = frameShader("rgba");
