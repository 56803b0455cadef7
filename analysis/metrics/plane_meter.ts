import { alignUp } from "../../codecs/common/format.ts";
import { OVERREAD_BYTES, STATIC_BYTES } from "../../codecs/common/kernels/descriptors.ts";
import { MAX_PICTURE_SIDE } from "../../codecs/common/limits.ts";
import { WasmModule } from "../../codecs/common/wasm_module.ts";
import { bytesOf } from "../../runtime/bytes.ts";

type Samples = Uint8Array | Uint16Array;

interface MetricKernels {
  squaredError8(a: number, b: number, bytes: number): number;
  squaredError16(a: number, b: number, bytes: number): number;
  largestSample(samples: number, bytes: number): number;
  ssimSum(a: number, b: number, w: number, h: number, depth: number, c1: number, c2: number, scratch: number): number;
}

export interface PlaneMeasure {
  samples: number;
  squaredError: number;
  ssim: number;
  /** Which plane, if any, holds a sample too large for the depth. The figures mean nothing then. */
  overflow?: "reference" | "test";
}

const SCRATCH = STATIC_BYTES;
const PLANES = SCRATCH + alignUp(16 * MAX_PICTURE_SIDE + 256, 64);
const WINDOW_SIDE = 8;

/** SSIM's two stabilisers for sums over `count` samples, scaled and rounded as FFmpeg's and x264's are. */
function stabilisers(bitDepth: number, count: number): [number, number] {
  const peak = 2 ** bitDepth - 1;
  return [Math.round((0.01 * peak) ** 2 * count), Math.round((0.03 * peak) ** 2 * count * Math.max(1, count - 1))];
}

/** A plane too small for an 8x8 window counts as one window. */
function wholePlaneSsim(reference: Samples, test: Samples, bitDepth: number): number {
  const count = reference.length;
  let a = 0, b = 0, squares = 0, products = 0;
  reference.forEach((x: number, i: number) => {
    a += x;
    b += test[i];
    squares += x * x + test[i] ** 2;
    products += x * test[i];
  });
  const [c1, c2] = stabilisers(bitDepth, count);
  const means = a * a + b * b;
  return (2 * a * b + c1) * (2 * (products * count - a * b) + c2) / ((means + c1) * (squares * count - means + c2));
}

/** Measures how two planes of the same size differ. */
export class PlaneMeter {
  readonly #module = new WasmModule<MetricKernels>("metrics");

  measure(reference: Samples, test: Samples, width: number, bitDepth: number): PlaneMeasure {
    const { kernels } = this.#module;
    const { length: samples, byteLength } = reference;
    const [a, b] = [PLANES, PLANES + alignUp(byteLength, 64)];
    this.#module.bytes(a, byteLength).set(bytesOf(reference));
    this.#module.bytes(b, byteLength + OVERREAD_BYTES).set(bytesOf(test));
    const squaredError = (bitDepth > 8 ? kernels.squaredError16 : kernels.squaredError8)(a, b, byteLength);
    const overflows = (plane: number): boolean =>
      bitDepth > 8 && kernels.largestSample(plane, byteLength) >> bitDepth > 0;
    const overflow = overflows(a) ? "reference" : overflows(b) ? "test" : undefined;
    if (squaredError === 0) return { samples, squaredError, ssim: 1, overflow };
    const height = samples / width;
    const ssim = Math.min(width, height) < WINDOW_SIDE
      ? wholePlaneSsim(reference, test, bitDepth)
      : kernels.ssimSum(a, b, width, height, bitDepth, ...stabilisers(bitDepth, WINDOW_SIDE ** 2), SCRATCH) /
        (((width >> 2) - 1) * ((height >> 2) - 1));
    return { samples, squaredError, ssim, overflow };
  }
}
