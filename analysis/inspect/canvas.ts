import type { Area } from "../../codecs/common/blocks.ts";
import type { PictureHeader } from "../../codecs/common/codec.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import { toCodedRgb } from "../../pipeline/pictures/rgb.ts";

export type Colour = readonly [red: number, green: number, blue: number];

const CHANNELS = 3;

/** An enlarged frame to draw on, in the coordinates of its coded picture: uncropped, and for a field in field rows. */
export class Canvas {
  readonly width: number;
  readonly height: number;
  readonly rgb: Uint8Array;
  readonly #rowsPerRow: number;

  constructor(frame: Frame, private readonly header: PictureHeader, private readonly scale: number) {
    this.width = frame.width * scale;
    this.height = frame.height * scale;
    this.#rowsPerRow = header.field ? 2 : 1;
    this.rgb = new Uint8Array(this.width * this.height * CHANNELS);
    const source = toCodedRgb(frame, 8).data;
    for (let y = 0, out = 0; y < this.height; y++) {
      for (let x = 0; x < this.width; x++) {
        const at = (Math.floor(y / scale) * frame.width + Math.floor(x / scale)) * CHANNELS;
        for (let channel = 0; channel < CHANNELS; channel++) this.rgb[out++] = source[at + channel];
      }
    }
  }

  /** Turns the picture to a darker grey, on which colours can be read. */
  fade(brightness: number): void {
    const { rgb } = this;
    for (let i = 0; i < rgb.length; i += CHANNELS) {
      rgb[i] = rgb[i + 1] = rgb[i + 2] = brightness * (rgb[i] + 2 * rgb[i + 1] + rgb[i + 2]) / 4;
    }
  }

  fill({ x, y, width, height }: Area, colour: Colour, opacity: number): void {
    this.#fillPixels(this.#column(x), this.#row(y), this.#column(x + width), this.#row(y + height), colour, opacity);
  }

  /** The top and left sides, one pixel wide: the neighbours draw the others. */
  outline({ x, y, width, height }: Area, colour: Colour, opacity: number): void {
    const [left, top] = [this.#column(x), this.#row(y)];
    this.#fillPixels(left, top, this.#column(x + width), top + 1, colour, opacity);
    this.#fillPixels(left, top + 1, left + 1, this.#row(y + height), colour, opacity);
  }

  /** A line one pixel wide. */
  line(fromX: number, fromY: number, toX: number, toY: number, colour: Colour): void {
    const [x, y] = [this.#column(fromX), this.#row(fromY)];
    const [across, down] = [this.#column(toX) - x, this.#row(toY) - y];
    const steps = Math.ceil(Math.max(Math.abs(across), Math.abs(down), 1));
    // A vector may point far outside; past this many steps the line has left the canvas.
    for (let step = 0; step <= Math.min(steps, this.width + this.height); step++) {
      const [left, top] = [Math.round(x + across * step / steps), Math.round(y + down * step / steps)];
      this.#fillPixels(left, top, left + 1, top + 1, colour, 1);
    }
  }

  /** Marks a point with three pixels by three. */
  dot(x: number, y: number, colour: Colour): void {
    const [column, row] = [Math.round(this.#column(x)), Math.round(this.#row(y))];
    this.#fillPixels(column - 1, row - 1, column + 2, row + 2, colour, 1);
  }

  #column(x: number): number {
    const { crop } = this.header.format;
    // The frame is wider than the coded picture if a filter has upscaled it.
    return this.header.resized ? Math.round(x * this.width / crop.width) : (x - crop.left) * this.scale;
  }

  #row(y: number): number {
    return (y * this.#rowsPerRow - this.header.format.crop.top) * this.scale;
  }

  #fillPixels(left: number, top: number, right: number, bottom: number, colour: Colour, opacity: number): void {
    for (let y = Math.max(0, top); y < Math.min(bottom, this.height); y++) {
      for (let x = Math.max(0, left); x < Math.min(right, this.width); x++) {
        for (let channel = 0, at = (y * this.width + x) * CHANNELS; channel < CHANNELS; channel++, at++) {
          this.rgb[at] = Math.round(this.rgb[at] + (colour[channel] - this.rgb[at]) * opacity);
        }
      }
    }
  }
}
