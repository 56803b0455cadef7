/** Drives the kernels that bring a plane, as it is shown, to the size of the output, row by row. */

import { alignUp, CHROMA_SHIFTS, planeSize } from "../../codecs/common/format.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import { STATIC_BYTES } from "../../codecs/common/kernels/descriptors.ts";
import { WasmModule } from "../../codecs/common/wasm_module.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { type Axis, makeFilter, type ScaleMethod } from "./filters.ts";
import { layPlane, type Samples, turnOf, windowOf } from "./orient.ts";

type KernelName =
  | "convertRow8"
  | `${"blendRows" | "packRow"}${8 | 16}`
  | `${"resample" | "double" | "round" | "convert" | "toneMap"}Row`;
type Kernels = Record<KernelName, (...values: number[]) => void>;

/** Kernels work on whole vectors, and so a little past both ends of a row. */
const PADDING_BYTES = 64;
let module: WasmModule<Kernels> | undefined;

/** The kernels' memory, for one conversion. */
export class Workspace {
  readonly #module = module ??= new WasmModule<Kernels>("pictures");
  readonly kernels: Kernels = this.#module.kernels;
  #end = STATIC_BYTES;

  /** Zeros, as what an earlier conversion left could read as NaN. */
  allocate(bytes: number): number {
    const address = this.#end + PADDING_BYTES;
    this.#end = alignUp(address + bytes + PADDING_BYTES, PADDING_BYTES);
    this.view(address - PADDING_BYTES, this.#end - address + PADDING_BYTES).fill(0);
    return address;
  }

  store(values: ArrayBufferView): number {
    const address = this.#end;
    this.#end = alignUp(address + values.byteLength + PADDING_BYTES, PADDING_BYTES);
    this.view(address, this.#end - address).set(bytesOf(values));
    return address;
  }

  view(address: number, bytes: number): Uint8Array {
    return this.#module.bytes(address, bytes);
  }
}

export interface PlacedPlane {
  samples: Samples;
  across: Axis;
  down: Axis;
}

/** The samples that cover part of a row or column. @param siting From 0 for on the first luma sample to 1 for the second. */
function cover(start: number, length: number, shift: number, siting: number): Axis & { first: number } {
  const first = start >> shift;
  const origin = (first << shift) + shift * siting + 0.5 - start;
  return { first, count: ((start + length - 1) >> shift) + 1 - first, origin, step: 1 << shift, length };
}

function flipped(axis: Axis): Axis {
  return { ...axis, origin: axis.length - axis.origin - (axis.count - 1) * axis.step };
}

/** A plane cropped and turned, with where its samples then lie. */
export function placePlane(frame: Frame, samples: Samples, plane: number): PlacedPlane {
  const { chromaSiting } = frame.presentation;
  const [window, turn] = [windowOf(frame), turnOf(frame.presentation)];
  const [shiftX, shiftY] = plane === 0 ? [0, 0] : CHROMA_SHIFTS[frame.chroma];
  // Figure E-1 of H.265: odd types are centred between columns; types 0-1 between rows, 2-3 on top, 4-5 below.
  const x = cover(window.left, window.width, shiftX, (chromaSiting & 1) / 2);
  const y = cover(window.top, window.height, shiftY, [0.5, 0, 1][chromaSiting >> 1] ?? 0.5);
  const [stride] = planeSize(frame.chroma, plane, frame.width, frame.height);
  const [across, down] = turn.transposes ? [y, x] : [x, y];
  return {
    samples: layPlane(samples, stride, { left: x.first, top: y.first, width: x.count, height: y.count }, turn),
    across: turn.flipsX ? flipped(across) : across,
    down: turn.flipsY ? flipped(down) : down,
  };
}

/** Returns what resamples the row at `blended`, and gives the result's address. */
function acrossResampler(
  space: Workspace,
  axis: Axis,
  blended: number,
  width: number,
  scaler: ScaleMethod,
): () => number {
  const { kernels } = space;
  if (width === axis.length && axis.step === 1) return () => blended;
  const row = space.allocate(4 * (width + 4));
  if (width === axis.length) {
    // The picture starts on the first sample's second output if it was cropped or flipped to an odd place.
    const skipped = axis.origin < 0.5 ? 1 : 0;
    const siting = axis.origin - 0.5 + skipped;
    if (2 * axis.count - skipped >= width) {
      return () => (kernels.doubleRow(row, blended, siting / 2, (1 - siting) / 2, axis.count), row + 4 * skipped);
    }
  }
  const filter = makeFilter(axis, width, scaler, 4);
  const [starts, weights] = [space.store(filter.starts), space.store(filter.weights)];
  return () => (kernels.resampleRow(row, blended, starts, weights, filter.taps, width), row);
}

/** Returns what computes a row of the output as f32, and gives its address. */
export function rowResampler(
  space: Workspace,
  { samples, across, down }: PlacedPlane,
  [width, height]: readonly number[],
  scaler: ScaleMethod,
): (y: number) => number {
  const blend = samples.BYTES_PER_ELEMENT === 1 ? space.kernels.blendRows8 : space.kernels.blendRows16;
  const stride = across.count * samples.BYTES_PER_ELEMENT;
  const { starts, weights, taps } = makeFilter(down, height, scaler);
  const [plane, table, blended] = [space.store(samples), space.store(weights), space.allocate(4 * across.count)];
  const resample = acrossResampler(space, across, blended, width, scaler);
  return (y) => {
    blend(blended, plane + starts[y] * stride, stride, table + 4 * taps * y, taps, across.count);
    return resample();
  };
}
