/** `VideoFrame` for runtimes that have none. */

import { DEFAULT_PRESENTATION } from "../../codecs/common/format.ts";
import { bufferBytes, parseRotation, takeBytes, timesOf, wholeNumber } from "./idl.ts";
import { COLOUR_NAMES, parseRect, type PlacedPlane, placePlanes, RGB_FORMATS, yuvOf } from "./pixel_formats.ts";
import type {
  BufferSource,
  PlaneLayout,
  Rectangle,
  VideoColorSpaceInit,
  VideoFrameBufferInit,
  VideoFrameCopyToOptions,
} from "./types.ts";

const REC_709 = { primaries: "bt709", transfer: "bt709", matrix: "bt709", fullRange: false };
const SRGB = { primaries: "bt709", transfer: "iec61966-2-1", matrix: "rgb", fullRange: true };

type Bounds = Readonly<Rectangle & { left: number; top: number; right: number; bottom: number }>;
type ColourSpace = Readonly<Required<VideoColorSpaceInit>>;

function boundsOf(rect: Rectangle): Bounds {
  return Object.freeze({
    ...rect,
    left: rect.x,
    top: rect.y,
    right: rect.x + rect.width,
    bottom: rect.y + rect.height,
  });
}

function colourSpaceOf(
  { primaries = null, transfer = null, matrix = null, fullRange = null }: VideoColorSpaceInit,
): OwnFrame["colorSpace"] {
  const values = { primaries, transfer, matrix, fullRange };
  return Object.freeze({ ...values, toJSON: () => ({ ...values }) });
}

function codePoint(name: keyof typeof COLOUR_NAMES, space: ColourSpace): number {
  return Number(
    Object.entries(COLOUR_NAMES[name]).find(([, text]) => text === space[name])?.[0] ?? DEFAULT_PRESENTATION[name],
  );
}

function copyPlanes(from: Uint8Array, layout: PlaneLayout[], to: Uint8Array, planes: PlacedPlane[]): void {
  planes.forEach(({ offset, stride, top, left, rows, rowBytes }, plane) => {
    for (let row = 0; row < rows; row++) {
      const start = layout[plane].offset + (top + row) * layout[plane].stride + left;
      to.set(from.subarray(start, start + rowBytes), offset + row * stride);
    }
  });
}

export class OwnFrame {
  format: string | null;
  codedWidth: number;
  codedHeight: number;
  codedRect: Bounds | null;
  visibleRect: Bounds | null;
  rotation: number;
  flip: boolean;
  displayWidth: number;
  displayHeight: number;
  readonly timestamp: number;
  readonly duration: number | null;
  colorSpace: ColourSpace & { toJSON(): ColourSpace };
  #data: Uint8Array | undefined;
  readonly #layout: PlaneLayout[];

  constructor(data: BufferSource, init: VideoFrameBufferInit) {
    const { format, displayWidth, displayHeight } = init;
    const width = this.codedWidth = wholeNumber(init.codedWidth, "codedWidth", 1);
    const height = this.codedHeight = wholeNumber(init.codedHeight, "codedHeight", 1);
    this.format = format;
    this.codedRect = boundsOf({ x: 0, y: 0, width, height });
    const visible = this.visibleRect = boundsOf(parseRect(init.visibleRect ?? this.codedRect, format, width, height));
    this.rotation = parseRotation(init.rotation);
    this.flip = Boolean(init.flip);
    const shown = this.rotation % 180 ? [visible.height, visible.width] : [visible.width, visible.height];
    const given = displayWidth === undefined && displayHeight === undefined ? shown : [displayWidth, displayHeight];
    [this.displayWidth, this.displayHeight] = given.map((side) => wholeNumber(side, "the display size", 1));
    [this.timestamp, this.duration] = timesOf(init);
    this.colorSpace = colourSpaceOf(init.colorSpace ?? (RGB_FORMATS.includes(format) ? SRGB : REC_709));
    const { planes, bytes } = placePlanes(this.codedRect, format, init.layout);
    if (bufferBytes(data, "data").length < bytes) throw new TypeError("the data is too short for the frame");
    this.#layout = planes;
    this.#data = takeBytes(data, init.transfer);
  }

  metadata(): object {
    this.#open();
    return {};
  }

  allocationSize(options: VideoFrameCopyToOptions = {}): number {
    return this.#place(options).bytes;
  }

  async copyTo(destination: BufferSource, options: VideoFrameCopyToOptions = {}): Promise<PlaneLayout[]> {
    const { planes, bytes } = this.#place(options);
    const to = bufferBytes(destination, "the destination");
    if (to.length < bytes) throw new TypeError("the destination is too small");
    if (!options.format || options.format === this.format) copyPlanes(this.#open(), this.#layout, to, planes);
    else {
      const layout = [{ offset: 0, stride: 4 * this.codedWidth }];
      copyPlanes(await this.#toRgb(options.format), layout, to, planes);
    }
    return planes.map(({ offset, stride }) => ({ offset, stride }));
  }

  clone(): OwnFrame {
    const init = {
      ...this,
      format: this.format!,
      visibleRect: this.visibleRect!,
      duration: this.duration ?? undefined,
    };
    return new OwnFrame(this.#open(), { ...init, layout: this.#layout });
  }

  close(): void {
    this.#data = undefined;
    this.format = this.codedRect = this.visibleRect = null;
    this.codedWidth =
      this.codedHeight =
      this.displayWidth =
      this.displayHeight =
      this.rotation =
        0;
    this.flip = false;
    this.colorSpace = colourSpaceOf({});
  }

  #open(): Uint8Array {
    if (!this.#data) throw new DOMException("the frame is closed", "InvalidStateError");
    return this.#data;
  }

  #place({ rect, layout, format, colorSpace = "srgb" }: VideoFrameCopyToOptions): ReturnType<typeof placePlanes> {
    this.#open();
    const converts = format !== undefined && format !== this.format;
    if (converts && !(RGB_FORMATS.includes(format) && yuvOf(this.format!) && colorSpace === "srgb")) {
      throw new DOMException(`${this.format} cannot be copied as ${format} in ${colorSpace}`, "NotSupportedError");
    }
    const area = parseRect(rect ?? this.visibleRect!, this.format!, this.codedWidth, this.codedHeight);
    return placePlanes(area, format ?? this.format!, layout);
  }

  /** All of the coded frame. */
  async #toRgb(format: string): Promise<Uint8Array> {
    const { chroma, hasAlpha, bitDepth } = yuvOf(this.format!)!;
    const { codedWidth: width, codedHeight: height, colorSpace } = this;
    const { planes: placed, bytes } = placePlanes(this.codedRect!, this.format!);
    const packed = new Uint8Array(bytes);
    copyPlanes(this.#open(), this.#layout, packed, placed);
    const [y, cb, cr, alpha] = placed.map(({ offset, rows, rowBytes }) =>
      bitDepth > 8
        ? new Uint16Array(packed.buffer, offset, rows * rowBytes / 2)
        : packed.subarray(offset, offset + rows * rowBytes)
    );
    const [matrix, primaries, transfer] = (["matrix", "primaries", "transfer"] as const).map((name) =>
      codePoint(name, colorSpace)
    );
    const presentation = {
      ...DEFAULT_PRESENTATION,
      matrix,
      primaries,
      transfer,
      fullRange: colorSpace.fullRange === true,
    };
    const frame = { width, height, chroma, bitDepth, presentation, planes: [y, cb, cr] };
    const { toRgb } = await import("../pictures/rgb.ts");
    const data = toRgb(hasAlpha && format.endsWith("A") ? { ...frame, alpha } : frame, { channels: 4 })
      .data as Uint8Array;
    for (let i = 0; format.startsWith("B") && i < data.length; i += 4) [data[i], data[i + 2]] = [data[i + 2], data[i]];
    return data;
  }
}

export type VideoFrame = Readonly<Pick<OwnFrame, Exclude<keyof OwnFrame, "clone">>> & { clone(): VideoFrame };

/** The platform's own class, where it has one. */
export const VideoFrame: new (data: BufferSource, init: VideoFrameBufferInit) => VideoFrame =
  (globalThis as { VideoFrame?: typeof OwnFrame }).VideoFrame ?? OwnFrame;
