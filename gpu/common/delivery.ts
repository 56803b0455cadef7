/** Takes a finished frame out of the arena, cropped: to the host, or into a buffer or texture of the caller's. */

import { alignUp, bytesPerSample, type PictureFormat, planeCount, planeSize } from "../../codecs/common/format.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import type { PictureHeader } from "../../codecs/common/header.ts";
import { Batch } from "./batch.ts";
import type { Shader } from "./codec.ts";
import type { GpuFrame } from "./frame_arena.ts";
import { PACK, PACK_LANES, PACK_WORDS, RGBA, ROW_LANES } from "./frame_shaders.ts";
import { pictureUniform, UNIFORM_BYTES } from "./picture_uniform.ts";
import type { HostFrame } from "./resident_picture.ts";
import type { Session } from "./session.ts";

/** WebGPU's alignment of the rows of a copy to a texture. */
const TEXTURE_ROW_BYTES = 256;

export interface Delivered extends Pick<Frame, "planes" | "buffer" | "texture"> {
  format: PictureFormat;
  /** Ends the planes' validity. If the caller has not been given the buffer or texture, it destroys that. */
  release(isHandedOver: boolean): void;
}

/** Each plane's first word and count of samples. A plane starts on a word. */
function packedLayout(format: PictureFormat): { starts: number[]; counts: number[]; bytes: number } {
  const counts = Array.from({ length: planeCount(format.chroma) }, (_, plane) => {
    const [width, height] = planeSize(format.chroma, plane, format.crop.width, format.crop.height);
    return width * height;
  });
  let bytes = 0;
  const starts: number[] = [];
  for (const count of counts) {
    starts.push(bytes / 4);
    bytes += alignUp(count * bytesPerSample(format), 4);
  }
  return { starts, counts, bytes };
}

export class Delivery {
  readonly #batch: Batch;
  readonly #header: PictureHeader;
  readonly #frame: GpuFrame;

  /** @param from A frame in the arena, or its samples on the host. */
  constructor(
    private readonly session: Session,
    header: PictureHeader,
    from: GpuFrame | HostFrame,
  ) {
    this.#batch = new Batch(session, new Int32Array());
    this.#header = { ...header, format: from.format, field: undefined, references: [] };
    this.#frame = "samples" in from ? session.arena.allocate(from.format) : from.hold();
    if ("samples" in from) this.#batch.upload(this.#frame, 0, from.samples);
    this.#batch.releaseLater(this.#frame);
  }

  /** The planes are views of the mapped buffer. */
  async toHost(): Promise<Delivered> {
    const { format } = this.#header, { starts, counts, bytes } = packedLayout(format);
    const packed = this.session.pool.acquire("storage", bytes, "a frame");
    const Samples = bytesPerSample(format) === 1 ? Uint8Array : Uint16Array;
    let delivered!: Delivered;
    this.#pack(packed);
    this.#batch.releaseLater(packed);
    this.#batch.download(packed, bytes, ({ read, release }) => {
      delivered = {
        format,
        get planes(): Frame["planes"] {
          return counts.map((count, plane) => new Samples(read().buffer as ArrayBuffer, 4 * starts[plane], count));
        },
        release,
      };
    });
    await this.#submit();
    return delivered;
  }

  async toBuffer(): Promise<Delivered> {
    const { STORAGE, COPY_SRC } = GPUBufferUsage;
    const buffer = this.session.gpu.device.createBuffer({
      size: packedLayout(this.#header.format).bytes,
      usage: STORAGE | COPY_SRC,
    });
    this.#pack(buffer);
    await this.#submit();
    return {
      format: this.#header.format,
      planes: [],
      buffer,
      release: (isHandedOver) => void (isHandedOver || buffer.destroy()),
    };
  }

  /** @param conversion Three rows of three weights and an offset, which take samples to R, G and B from 0 to 1. */
  async toTexture(conversion: number[]): Promise<Delivered> {
    const { format: { crop: { left, top, width, height } }, presentation } = this.#header;
    const { TEXTURE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
    const size = [width, height], usage = TEXTURE_BINDING | COPY_SRC | COPY_DST;
    const texture = this.session.gpu.device.createTexture({ size, format: "rgba8unorm", usage });
    const bytesPerRow = alignUp(4 * width, TEXTURE_ROW_BYTES);
    const buffer = this.session.pool.acquire("storage", bytesPerRow * height, "a frame as RGBA");
    const weights = this.#batch.addWork(new Int32Array(Float32Array.from(conversion).buffer));
    this.#dispatch(RGBA, buffer, [Math.ceil(width / ROW_LANES), height], [
      left,
      top,
      bytesPerRow / 4,
      weights,
      presentation.chromaSiting,
    ]);
    this.#batch.copy((encoder) => encoder.copyBufferToTexture({ buffer, bytesPerRow }, { texture }, size));
    this.#batch.releaseLater(buffer);
    await this.#submit();
    return {
      format: this.#header.format,
      planes: [],
      texture,
      release: (isHandedOver) => void (isHandedOver || texture.destroy()),
    };
  }

  #pack(into: GPUBuffer): void {
    const { format } = this.#header, { starts, counts } = packedLayout(format);
    const groups = Math.ceil(counts[0] * bytesPerSample(format) / 4 / PACK_WORDS / PACK_LANES);
    this.#dispatch(PACK, into, [groups, 1, counts.length], [format.crop.left, format.crop.top, ...starts]);
  }

  #dispatch(shader: Shader, scratch: GPUBuffer, grid: number[], args: number[]): void {
    const { gpu, meter } = this.session;
    const launch = {
      account: meter.account("transfer", shader.phase, "gpu"),
      shader: gpu.pipelines.compile(shader, bytesPerSample(this.#header.format)),
      bindings: { scratch },
      frame: this.#frame,
    };
    this.#batch.dispatch(launch, grid, args);
  }

  #submit(): Promise<void> {
    return this.#batch.submit((at) => pictureUniform(this.#header, [], [], at), UNIFORM_BYTES);
  }
}
