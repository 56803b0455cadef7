/** Film grain: one workgroup makes the frame's noise, which is then added to all samples at once. */

import type { GpuPicture, Shader } from "../common/codec.ts";
import { av1Shader, gridOver, GROUP_SIDE } from "./shader.ts";

const TEMPLATE = { TEMPLATE_COLUMNS: 82, TEMPLATE_ROWS: 73 };
/** The side of the luma blocks that each take their grain from a random place. */
const GRAIN_BLOCK = 32;

function grainShader(file: string): Shader {
  const files = ["av1/noise_layout.wgsl", `av1/${file}.wgsl`];
  return av1Shader({ phase: file, files, constants: [TEMPLATE, { GRAIN_BLOCK }], sections: ["grain"] });
}

export const NOISE: Shader = grainShader("noise");
export const GRAIN: Shader = grainShader("grain");

export function grain(picture: GpuPicture): void {
  if (picture.section("grain").length === 0) return;
  const [columns, rows] = gridOver(picture.format, GRAIN_BLOCK, GRAIN_BLOCK);
  picture.useScratch(4 * (3 * TEMPLATE.TEMPLATE_COLUMNS * TEMPLATE.TEMPLATE_ROWS + columns * rows));
  picture.moveFrameToSource();
  picture.dispatch(NOISE, 1);
  picture.dispatch(GRAIN, gridOver(picture.format, 4 * GROUP_SIDE, GROUP_SIDE));
}
