/** The encoder's kernels and the buffers that they work on. */

import type { Kernels } from "../../common/codec.ts";
import { alignUp, frameLayout, type PictureFormat, planeSize } from "../../common/format.ts";
import type { Frame } from "../../common/frame.ts";
import { CACHE_LINE_BYTES } from "../../common/kernels/descriptors.ts";
import * as d from "../../common/kernels/descriptors.ts";
import { WasmModule } from "../../common/wasm_module.ts";

export interface EncoderKernels extends Pick<Kernels, "buildTables" | "initThread"> {
  parse(picture: number, frame: 0, band: number): void;
  deblock(picture: number, frame: number, band: number, filter: number, part: 0, parts: 1): void;
  writeEdgeMaps(picture: number, band: number, filter: number, maps: number): void;
  encodeFrame(job: number): number;
  setFilterLevel(picture: number, level: number): void;
  frameError(a: number, b: number): number;
  countChanges(a: number, b: number): number;
}

/** Everything is allocated once for a clip, and nothing is freed. */
export class Workspace extends WasmModule<EncoderKernels> {
  #top = d.STATIC_BYTES + d.OVERREAD_BYTES;

  constructor(readonly format: PictureFormat) {
    super("encoder");
    this.kernels.buildTables();
    this.kernels.initThread(this.allocate(d.SCRATCH_BYTES));
  }

  allocate(bytes: number): number {
    const address = this.#top;
    this.#top = alignUp(address + bytes + d.OVERREAD_BYTES, CACHE_LINE_BYTES);
    this.bytes(address, this.#top - address);
    return address;
  }

  words(address: number, count: number): Uint32Array {
    return new Uint32Array(this.bytes(address, 4 * count).buffer, address, count);
  }
}

/** A frame's samples in the workspace, behind the descriptor by which kernels know it. */
export class Canvas {
  readonly descriptor: number;
  readonly #samples: Uint8Array;
  readonly #format: PictureFormat;

  constructor(workspace: Workspace) {
    const format = this.#format = workspace.format;
    const { planes, bytes } = frameLayout(format);
    const address = workspace.allocate(bytes);
    this.#samples = workspace.bytes(address, bytes);
    this.descriptor = workspace.allocate(4 * d.FRAME_WORDS);
    const words = workspace.words(this.descriptor, d.FRAME_WORDS);
    planes.forEach(({ offset, stride, width, height }, i) =>
      words.set([address + offset, stride, width, height], i * d.PLANE_WORDS)
    );
    words.set([format.crop.width, format.crop.height], d.FRAME_CROP_WIDTH);
  }

  copyFrom(other: Canvas): void {
    this.#samples.set(other.#samples);
  }

  /** Repeats the last column and row to the coded size, which makes the samples there cheap to code. */
  load(frame: Frame): void {
    frameLayout(this.#format).planes.forEach(({ offset, stride, width, height }, plane) => {
      const [columns, rows] = planeSize("420", plane, frame.width, frame.height);
      for (let y = 0, at = offset; y < height; y++, at += stride) {
        const from = Math.min(y, rows - 1) * columns;
        this.#samples.set(frame.planes[plane].subarray(from, from + columns), at);
        if (columns < width) this.#samples.fill(this.#samples[at + columns - 1], at + columns, at + width);
      }
    });
  }

  /** A copy of the visible samples. */
  planes(): Uint8Array[] {
    const { crop } = this.#format;
    return frameLayout(this.#format).planes.map(({ offset, stride }, plane) => {
      const [columns, rows] = planeSize("420", plane, crop.width, crop.height);
      const samples = new Uint8Array(columns * rows);
      for (let y = 0, at = offset; y < rows; y++, at += stride) {
        samples.set(this.#samples.subarray(at, at + columns), y * columns);
      }
      return samples;
    });
  }
}
