/** Changes the size of planes and frames. */

import { alignUp, CHROMA_SHIFTS, planeSize } from "../../codecs/common/format.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import { OVERREAD_BYTES, STATIC_BYTES } from "../../codecs/common/kernels/descriptors.ts";
import { WasmModule } from "../../codecs/common/wasm_module.ts";
import { bytesOf } from "../../runtime/bytes.ts";

type Samples = Frame["planes"][number];
export type Size = readonly [width: number, height: number];

/** `area` averages what an output sample covers, and never overshoots. `lanczos` has three lobes, and is sharper. */
export type ScaleMethod = "area" | "lanczos";

const LOBES = 3;

const sinc = (x: number): number => x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);

/** By the distance from an output sample's centre, where `span` is its width, both in input samples and at least 1. */
const SHAPES: Record<ScaleMethod, { reach(span: number): number; weight(distance: number, span: number): number }> = {
  area: { reach: (span) => (span + 1) / 2, weight: (distance, span) => Math.min(1, (span + 1) / 2 - distance) },
  lanczos: { reach: (span) => LOBES * span, weight: (d, span) => sinc(d / span) * sinc(d / span / LOBES) },
};

/** One axis's table, as kernels/scale.ts reads it. The border sample stands in for those beyond it. */
function axisTable(from: number, to: number, method: ScaleMethod, isCosited: boolean, multiple: number) {
  const { reach, weight } = SHAPES[method], ratio = from / to, span = Math.max(1, ratio);
  const used = Math.min(from, Math.ceil(2 * reach(span))), taps = alignUp(used, multiple);
  const weights = new Float32Array(to * (1 + taps)), starts = new Int32Array(weights.buffer);
  for (let i = 0, entry = 0; i < to; i++, entry += 1 + taps) {
    const centre = i * ratio + (ratio - 1) * (isCosited ? 0.25 : 0.5), lowest = Math.floor(centre - reach(span)) + 1;
    const first = starts[entry] = Math.max(0, Math.min(lowest, from - used));
    let total = 0;
    for (let at = lowest; at < centre + reach(span) && at < lowest + Math.ceil(2 * reach(span)); at++) {
      const share = weight(Math.abs(at - centre), span);
      weights[entry + 1 + Math.max(0, Math.min(at, from - 1)) - first] += share;
      total += share;
    }
    for (let tap = 1; tap <= taps; tap++) weights[entry + tap] /= total;
  }
  return { bytes: new Uint8Array(weights.buffer), taps };
}

export class Scaler {
  readonly #module = new WasmModule<{ scalePlane(...values: number[]): void }>("pictures");

  constructor(private readonly method: ScaleMethod) {}

  /** @param cosited By axis: whether the samples lie on the first of the two luma samples that each stands for. */
  plane(samples: Samples, from: Size, to: Size, depth: number, cosited = [false, false]): Samples {
    const columns = axisTable(from[0], to[0], this.method, cosited[0], 4);
    const rows = axisTable(from[1], to[1], this.method, cosited[1], 1);
    const scaled = new (depth > 8 ? Uint16Array : Uint8Array)(to[0] * to[1]);
    let top = STATIC_BYTES;
    const place = (length: number, content: Uint8Array = new Uint8Array()): number => {
      const address = top;
      top = alignUp(top + length + OVERREAD_BYTES, 16);
      this.#module.bytes(address, top - address).set(content);
      return address;
    };
    const [source, across, down] = [bytesOf(samples), columns.bytes, rows.bytes].map((b) => place(b.length, b));
    const [line, target] = [place(4 * (from[0] + 8)), place(scaled.byteLength)];
    this.#module.kernels.scalePlane(target, ...to, source, from[0], depth, across, columns.taps, down, rows.taps, line);
    bytesOf(scaled).set(this.#module.bytes(target, scaled.byteLength));
    return scaled;
  }

  frame(frame: Frame, width: number, height: number): Frame {
    const { chroma, bitDepth, presentation: { chromaSiting } } = frame, [shiftX, shiftY] = CHROMA_SHIFTS[chroma];
    const isLeft = shiftX > 0 && (chroma !== "420" || chromaSiting % 2 === 0),
      isTop = shiftY > 0 && chromaSiting >> 1 === 1;
    const planes = frame.planes.map((samples, plane) => {
      const [from, to] = [planeSize(chroma, plane, frame.width, frame.height), planeSize(chroma, plane, width, height)];
      return this.plane(samples, from, to, bitDepth, [plane > 0 && isLeft, plane > 0 && isTop]);
    });
    return { ...frame, width, height, planes };
  }
}
