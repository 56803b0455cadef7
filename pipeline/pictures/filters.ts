/** The weights with which one direction of a plane is resampled. */

/** `lanczos` has three lobes, and is sharper. `area` averages what an output covers, and never overshoots. */
export const SCALERS = ["lanczos", "area"] as const;
export type ScaleMethod = typeof SCALERS[number];

const LANCZOS_LOBES = 3;

/** A row or column of samples, placed in the picture. Positions are in luma samples from the picture's edge. */
export interface Axis {
  count: number;
  /** Of the first sample's centre. */
  origin: number;
  step: number;
  /** Of the picture. */
  length: number;
}

export interface Filter {
  /** For each output, the first sample that it reads. */
  starts: Int32Array;
  /** `taps` for each output. */
  weights: Float32Array;
  taps: number;
}

function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/**
 * How far a filter reaches in samples, and its weight at a distance.
 * @param spread How many samples an output covers.
 */
function shapeOf(scaler: ScaleMethod, spread: number): [number, (distance: number) => number] {
  const width = Math.max(1, spread);
  if (scaler === "lanczos") return [LANCZOS_LOBES * width, (x) => sinc(x / width) * sinc(x / width / LANCZOS_LOBES)];
  // The overlap of the sample's cell with the output's. Enlarging, that is linear interpolation.
  return [(width + 1) / 2, (x) => Math.min(1, (width + 1) / 2 - Math.abs(x))];
}

/**
 * At the picture's own size, luma is copied and chroma is interpolated linearly.
 * @param tapMultiple Rounds the taps up, with weights of zero.
 */
export function makeFilter(axis: Axis, outputs: number, scaler: ScaleMethod, tapMultiple = 1): Filter {
  const scale = axis.length / outputs;
  const [reach, weightAt] = shapeOf(scale === 1 ? "area" : scaler, scale / axis.step);
  const used = scale === 1 && axis.step === 1 ? 1 : Math.min(axis.count, Math.ceil(2 * reach));
  const taps = Math.ceil(used / tapMultiple) * tapMultiple;
  const filter = { starts: new Int32Array(outputs), weights: new Float32Array(outputs * taps), taps };
  const clamp = (value: number, max: number): number => Math.max(0, Math.min(max, value));
  for (let output = 0; output < outputs; output++) {
    const centre = ((output + 0.5) * scale - axis.origin) / axis.step;
    const first = Math.floor(centre - reach) + 1;
    const start = filter.starts[output] = clamp(first, axis.count - used);
    const weights = filter.weights.subarray(output * taps, output * taps + used);
    let sum = 0;
    // The edge's sample stands for all beyond it.
    for (let i = first; i < centre + reach; i++) {
      const weight = weightAt(i - centre);
      weights[clamp(i - start, used - 1)] += weight;
      sum += weight;
    }
    for (let i = 0; i < used; i++) weights[i] /= sum;
  }
  return filter;
}
