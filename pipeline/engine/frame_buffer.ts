import type { PictureHeader } from "../../codecs/common/codec.ts";
import { bytesPerSample, frameLayout, type PictureFormat, type PlaneLayout } from "../../codecs/common/format.ts";
import * as d from "../../codecs/common/kernels/descriptors.ts";
import type { Block } from "./heap.ts";
import type { Machine } from "./machine.ts";

const DESCRIPTOR_BYTES = 4 * d.FRAME_WORDS;

/** A rectangle of samples in the heap. */
export interface Rows {
  address: number;
  stride: number;
  rowBytes: number;
  count: number;
}

/** The samples of one frame in WebAssembly memory, behind their frame descriptor. */
export class FrameBuffer {
  readonly planes: readonly PlaneLayout[];
  readonly #block: Block;
  readonly #sampleBytes: number;

  constructor(private readonly machine: Machine, readonly format: PictureFormat) {
    const { planes, bytes } = frameLayout(format);
    this.planes = planes;
    this.#sampleBytes = bytes;
    this.#block = machine.heap.allocate("frame", DESCRIPTOR_BYTES + bytes, true);
    const descriptor = machine.heap.words(this.descriptor, d.FRAME_WORDS).fill(0);
    planes.forEach((plane, index) => {
      const at = index * d.PLANE_WORDS;
      descriptor[at + d.PLANE_ADDRESS] = this.descriptor + DESCRIPTOR_BYTES + plane.offset;
      descriptor[at + d.PLANE_STRIDE] = plane.stride;
      descriptor[at + d.PLANE_WIDTH] = plane.width;
      descriptor[at + d.PLANE_HEIGHT] = plane.height;
    });
    descriptor[d.FRAME_CROP_WIDTH] = format.crop.width;
    descriptor[d.FRAME_CROP_HEIGHT] = format.crop.height;
  }

  get descriptor(): number {
    return this.#block.address;
  }

  /** All planes, as `frameLayout` places them. */
  get samples(): Uint8Array {
    return this.machine.heap.bytes(this.descriptor + DESCRIPTOR_BYTES, this.#sampleBytes);
  }

  /** The rows of a plane that belong to the whole frame or to one field. */
  rows(plane: number, field?: PictureHeader["field"]): Rows {
    const { offset, stride, width, height } = this.planes[plane];
    return {
      address: this.descriptor + DESCRIPTOR_BYTES + offset + (field === "bottom" ? stride : 0),
      stride: field ? 2 * stride : stride,
      rowBytes: width * bytesPerSample(this.format),
      count: field ? height / 2 : height,
    };
  }

  /** Takes the whole frame, or one field's rows of it, from bytes laid out like `samples`. */
  setSamples(from: Uint8Array, field?: PictureHeader["field"]): void {
    const { samples } = this;
    if (!field) return samples.set(from);
    for (const { offset, stride, height } of this.planes) {
      for (let row = field === "top" ? 0 : 1; row < height; row += 2) {
        const at = offset + row * stride;
        samples.set(from.subarray(at, at + stride), at);
      }
    }
  }

  fillGrey(): void {
    const { buffer, byteOffset } = this.samples;
    const size = bytesPerSample(this.format);
    this.planes.forEach(({ offset, stride, height }, plane) => {
      const grey = 1 << ((plane === 0 ? this.format.lumaDepth : this.format.chromaDepth) - 1);
      if (size === 1) new Uint8Array(buffer, byteOffset + offset, stride * height).fill(grey);
      else new Uint16Array(buffer, byteOffset + offset, stride * height / 2).fill(grey);
    });
  }

  free(): void {
    this.machine.heap.free(this.#block);
  }
}

/** Moves samples between frame buffers and gapless arrays. What it returns is valid until `release`. */
export class Packer {
  readonly #blocks: Block[] = [];

  constructor(private readonly machine: Machine) {}

  /** A copy of the rows with no gaps between them. */
  pack({ address, stride, rowBytes, count }: Rows): Uint8Array {
    const packed = this.#borrow(rowBytes * count);
    this.machine.kernels.copyRows(packed, rowBytes, address, stride, rowBytes, count);
    return this.machine.heap.bytes(packed, rowBytes * count);
  }

  unpack({ address, stride, rowBytes, count }: Rows, samples: Uint8Array): void {
    let from = samples.byteOffset;
    if (!this.machine.heap.contains(samples)) this.machine.write(from = this.#borrow(samples.length), samples);
    this.machine.kernels.copyRows(address, stride, from, rowBytes, rowBytes, count);
  }

  release(): void {
    for (const block of this.#blocks.splice(0)) this.machine.heap.free(block);
  }

  #borrow(bytes: number): number {
    const block = this.machine.heap.allocate("packed", bytes, true);
    this.#blocks.push(block);
    return block.address;
  }
}
