import { checkImageSize } from "../../../codecs/common/limits.ts";
import type { RgbImage } from "../../../pipeline/pictures/rgb.ts";

const GAP = 4;

/** Gathers pictures of one size, and lays them out in rows on black. */
export class ContactSheet {
  readonly cells: RgbImage[] = [];

  /** @param columns By default, as many as make the sheet's rows and columns about equal. */
  constructor(private readonly columns?: number) {}

  add(cell: RgbImage): void {
    this.cells.push(cell);
    checkImageSize(...this.#size);
  }

  draw(): RgbImage {
    const [[width, height], [{ channels }]] = [this.#size, this.cells];
    const data = new Uint8Array(width * height * channels);
    if (channels === 4) { for (let alpha = 3; alpha < data.length; alpha += 4) data[alpha] = 255; }
    this.cells.forEach((cell, i) => {
      const left = i % this.#columns * (cell.width + GAP), top = Math.floor(i / this.#columns) * (cell.height + GAP);
      for (let y = 0, length = cell.width * channels; y < cell.height; y++) {
        data.set(cell.data.subarray(y * length, (y + 1) * length), ((top + y) * width + left) * channels);
      }
    });
    return { width, height, channels, data };
  }

  get #columns(): number {
    return Math.min(this.cells.length, this.columns ?? Math.ceil(Math.sqrt(this.cells.length)));
  }

  get #size(): [number, number] {
    const [{ width, height }] = this.cells;
    return [this.#columns * (width + GAP) - GAP, Math.ceil(this.cells.length / this.#columns) * (height + GAP) - GAP];
  }
}
