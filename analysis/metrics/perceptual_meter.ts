/** MS-SSIM, PSNR-HVS and CIEDE2000 of one frame against another of the same shape. */

import { alignUp, CHROMA_SHIFTS, planeSize } from "../../codecs/common/format.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import { STATIC_BYTES } from "../../codecs/common/kernels/descriptors.ts";
import { WasmModule } from "../../codecs/common/wasm_module.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { METRIC_TITLES, type PerceptualMetric, type PerceptualScores } from "./names.ts";
import { SENSITIVITIES } from "./sensitivities.ts";

interface PerceptualKernels {
  toFloats(to: number, from: number, count: number, depth: number): void;
  similaritySums(sums: number, a: number, b: number, width: number, height: number, lines: number): void;
  halve(to: number, from: number, width: number, height: number, line: number): void;
  maskedErrorSum(a: number, b: number, width: number, height: number, ...tablesAndStep: number[]): number;
  colourDifferenceSum(a: number, b: number, cb: number, cr: number, ...sizeShiftsAndLines: number[]): number;
}

const SCALE_WEIGHTS = [0.0448, 0.2856, 0.3001, 0.2363, 0.1333];
const WINDOW_SIDE = 11;
const MS_SSIM_MIN_SIDE = WINDOW_SIDE << (SCALE_WEIGHTS.length - 1);
const PLANE_WEIGHTS = [0.8, 0.1, 0.1];
/**
 * libvmaf measures PSNR-HVS with an integer DCT, whose rounding noise takes 0.25 dB off a score of 35 dB at 8 bits, and
 * more off higher ones. Rounding each pass of the exact DCT to this many sample steps adds as much.
 */
const DCT_ROUNDING = 2.5;
/** Kernels read and write whole vectors past the end of what they are given. */
const MARGIN_BYTES = 128;

const DCT_BASIS = Array.from({ length: 64 }, (_, i) => {
  const [sample, frequency] = [i >> 3, i & 7];
  return Math.cos((2 * sample + 1) * frequency * Math.PI / 16) * (frequency === 0 ? Math.SQRT1_2 : 1) / 2;
});
const TABLES = new Uint8Array(Float32Array.from([...DCT_BASIS, ...SENSITIVITIES]).buffer);
const TABLE_BYTES = 256;

function sizesOf({ planes, chroma, width, height }: Frame): [number, number][] {
  return planes.map((_, plane) => planeSize(chroma, plane, width, height));
}

/** Why a frame has no score, if it has none. */
function obstacle(metric: PerceptualMetric, frame: Frame): string | undefined {
  const tooSmall = (side: number, sizes: number[]): string | undefined =>
    Math.min(...sizes) < side ? `planes of at least ${side}x${side} samples` : undefined;
  if (metric === "ms_ssim") return tooSmall(MS_SSIM_MIN_SIDE, sizesOf(frame)[0]);
  if (metric === "psnr_hvs") return tooSmall(8, sizesOf(frame).flat());
  return frame.chroma === "400" ? "colour" : undefined;
}

export class PerceptualMeter {
  readonly #module = new WasmModule<PerceptualKernels>("metrics");
  #top = STATIC_BYTES;

  constructor(private readonly metrics: readonly PerceptualMetric[], private readonly notice: (text: string) => void) {}

  measure(reference: Frame, test: Frame): PerceptualScores {
    this.#top = STATIC_BYTES;
    const [a, b] = [this.#load(reference), this.#load(test)];
    const lines = this.#allocate(6 * 4 * (reference.width + 4));
    const measures = {
      ms_ssim: () => this.#msSsim(a[0], b[0], reference, lines),
      psnr_hvs: () => this.#psnrHvs(a, b, reference),
      ciede2000: () => this.#ciede2000(a, b, reference, lines),
    };
    return Object.fromEntries(this.metrics.map((metric) => {
      const lacking = obstacle(metric, reference);
      if (lacking) this.notice(`there is no ${METRIC_TITLES[metric]}, as it needs ${lacking}`);
      return [metric, lacking ? null : measures[metric]()];
    }));
  }

  #allocate(bytes: number, content: Uint8Array = new Uint8Array()): number {
    const address = this.#top;
    this.#top = alignUp(address + bytes + MARGIN_BYTES, 64);
    this.#module.bytes(address, this.#top - address).set(content);
    return address;
  }

  /** Returns the address of each plane as floats. */
  #load({ planes, bitDepth }: Frame): number[] {
    return planes.map((samples) => {
      const floats = this.#allocate(4 * samples.length), raw = this.#allocate(samples.byteLength, bytesOf(samples));
      this.#module.kernels.toFloats(floats, raw, samples.length, bitDepth);
      this.#top = raw;
      return floats;
    });
  }

  #msSsim(a: number, b: number, { width, height }: Frame, lines: number): number {
    const { kernels } = this.#module, sums = this.#allocate(3 * 8);
    return SCALE_WEIGHTS.reduce((product, weight, scale) => {
      if (scale > 0) {
        const [halfWidth, halfHeight] = [Math.ceil(width / 2), Math.ceil(height / 2)];
        [a, b] = [a, b].map((plane) => {
          const half = this.#allocate(4 * halfWidth * halfHeight);
          kernels.halve(half, plane, width, height, lines);
          return half;
        });
        [width, height] = [halfWidth, halfHeight];
      }
      kernels.similaritySums(sums, a, b, width, height, lines);
      const windows = (width - WINDOW_SIDE + 1) * (height - WINDOW_SIDE + 1);
      const [luminance, contrast, structure] = new Float64Array(this.#module.bytes(sums, 24).buffer, sums, 3)
        .map((sum) => Math.max(0, Math.min(1, sum / windows)));
      return product * ((scale === SCALE_WEIGHTS.length - 1 ? luminance : 1) * contrast * structure) ** weight;
    }, 1);
  }

  #psnrHvs(a: number[], b: number[], frame: Frame): number {
    const basis = this.#allocate(TABLES.length, TABLES), blocks = (side: number): number => Math.floor((side - 1) / 7);
    const step = DCT_ROUNDING * 2 ** (8 - frame.bitDepth);
    const error = sizesOf(frame).reduce((error, [width, height], plane) => {
      const table = basis + (1 + plane) * TABLE_BYTES, weight = a.length === 1 ? 1 : PLANE_WEIGHTS[plane];
      const sum = this.#module.kernels.maskedErrorSum(a[plane], b[plane], width, height, basis, table, step);
      return error + weight * sum / (64 * blocks(width) * blocks(height));
    }, 0);
    const peak = 256 - 2 ** (8 - frame.bitDepth);
    return 10 * Math.log10(peak ** 2 / error);
  }

  #ciede2000([a, cb, cr]: number[], [b]: number[], { width, height, chroma }: Frame, lines: number): number {
    const { colourDifferenceSum } = this.#module.kernels;
    const sum = colourDifferenceSum(a, b, cb - a, cr - a, width, height, ...CHROMA_SHIFTS[chroma], lines);
    return 45 - 20 * Math.log10(sum / (width * height));
  }
}
