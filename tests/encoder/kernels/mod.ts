export {
  absoluteError,
  hadamardError,
  squaredError,
  subtract,
} from "../../../codecs/vp9/encoder/kernels/distortion.ts";
export { buildBases, forwardTransform } from "../../../codecs/vp9/encoder/kernels/forward_transform.ts";
