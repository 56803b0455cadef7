export { largestSample, squaredError16, squaredError8 } from "./squared_error.ts";
export { ssimSum } from "./ssim.ts";
export { colourDifferenceSum } from "./ciede2000.ts";
export { toFloats } from "./floats.ts";
export { halve, similaritySums } from "./ms_ssim.ts";
export { maskedErrorSum } from "./psnr_hvs.ts";
