export { largestSample, squaredError16, squaredError8 } from "./squared_error.ts";
export { ssimSum } from "./ssim.ts";
