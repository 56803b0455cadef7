export { absoluteError, hadamardError, squaredError, subtract } from "../../../quality/encoder/kernels/distortion.ts";
export { buildBases, forwardTransform } from "../../../quality/encoder/kernels/forward_transform.ts";
