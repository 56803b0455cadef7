/** Joins the decoded tiles of a still image, and gives frames their alpha. */

import { CHROMA_SHIFTS, planeSize } from "../../codecs/common/format.ts";
import { describeShape, type Frame } from "../../codecs/common/frame.ts";
import { damaged } from "../../runtime/errors.ts";
import type { Mosaic, Track } from "../containers/track.ts";
import type { Samples } from "./orient.ts";

const UNSPECIFIED = 2;

class Canvas {
  frame: Frame | undefined;
  #tileShape = "";
  readonly #placed = new Set<number>();

  /** @param planeCount 1 to keep only luma. */
  constructor(private readonly mosaic: Mosaic, private readonly planeCount: number) {}

  get missing(): number {
    return this.mosaic.columns * this.mosaic.rows - this.#placed.size;
  }

  place(tile: Frame, number: number): void {
    const { columns, rows } = this.mosaic;
    // Of the layers of one tile, the last is the picture.
    if (!this.frame || columns * rows === 1) this.frame = this.#blank(tile);
    const { frame } = this;
    if (describeShape(tile) !== this.#tileShape) throw damaged("the tiles of the image differ in size or format");
    const [left, top] = [number % columns * tile.width, Math.floor(number / columns) * tile.height];
    frame.planes.forEach((to, plane) => {
      const size = (x: number, y: number): [number, number] => planeSize(tile.chroma, plane, x, y);
      const [[x, y], [width, height]] = [size(left, top), size(frame.width, frame.height)];
      const [from, [stride, tileRows]] = [tile.planes[plane], size(tile.width, tile.height)];
      const count = Math.min(stride, width - x);
      for (let row = 0; row < Math.min(tileRows, height - y); row++) {
        to.set(from.subarray(row * stride, row * stride + count), (y + row) * width + x);
      }
    });
    frame.damage ??= tile.damage;
    this.#placed.add(number);
  }

  #blank(tile: Frame): Frame {
    const { columns, rows } = this.mosaic;
    let { width, height } = this.mosaic;
    if (columns * rows === 1) {
      [width, height] = [Math.min(width || Infinity, tile.width), Math.min(height || Infinity, tile.height)];
    }
    const [shiftX, shiftY] = tile.chroma === "400" ? [0, 0] : CHROMA_SHIFTS[tile.chroma];
    const fits = (length: number, side: number, count: number, shift: number): boolean =>
      Math.ceil(length / side) === count && (count === 1 || side % (1 << shift) === 0);
    if (!fits(width, tile.width, columns, shiftX) || !fits(height, tile.height, rows, shiftY)) {
      throw damaged(
        `${columns}x${rows} tiles of ${tile.width}x${tile.height} do not make an image of ${width}x${height}`,
      );
    }
    this.#tileShape = describeShape(tile);
    const planes = tile.planes.slice(0, this.planeCount).map((_, plane) => {
      const [across, down] = planeSize(tile.chroma, plane, width, height);
      return new (tile.bitDepth > 8 ? Uint16Array : Uint8Array)(across * down);
    });
    return { ...tile, width, height, planes, timestamp: 0 };
  }
}

/** The luma of one frame as the alpha of another, whose size and depth it is brought to. It may be a view. */
export function alphaFor({ width, height, bitDepth }: Frame, source: Frame): Samples {
  const [luma] = source.planes;
  if (source.width === width && source.height === height && source.bitDepth === bitDepth) return luma;
  const alpha = new (bitDepth > 8 ? Uint16Array : Uint8Array)(width * height);
  const scale = (2 ** bitDepth - 1) / (2 ** source.bitDepth - 1);
  for (let y = 0; y < height; y++) {
    const row = Math.floor((y + 0.5) * source.height / height) * source.width;
    for (let x = 0; x < width; x++) {
      alpha[y * width + x] = luma[row + Math.floor((x + 0.5) * source.width / width)] * scale + 0.5;
    }
  }
  return alpha;
}

/** The image that a still track's frames are the tiles of. It owns its samples. */
export async function joinTiles(tiles: AsyncIterable<Frame>, { still, presentation }: Track): Promise<Frame> {
  const colourTiles = still!.colour.columns * still!.colour.rows;
  const [colour, alpha] = [new Canvas(still!.colour, 3), still!.alpha && new Canvas(still!.alpha, 1)];
  for await (const tile of tiles) {
    const number = Math.floor(tile.timestamp!);
    if (number < colourTiles) colour.place(tile, number);
    else alpha?.place(tile, number - colourTiles);
  }
  const missing = colour.missing + (alpha?.frame ? alpha.missing : 0);
  if (missing > 0) throw damaged(`${missing} of the image's tiles cannot be decoded`);
  const frame = colour.frame!;
  // In an image file, the container's colours override the bitstream's (ISO/IEC 23000-22, 7.3.6.4).
  frame.presentation = { ...frame.presentation, frameRate: undefined };
  frame.presentation.fullRange = presentation.fullRange ?? frame.presentation.fullRange;
  for (const key of ["matrix", "primaries", "transfer"] as const) {
    if ((presentation[key] ?? UNSPECIFIED) !== UNSPECIFIED) frame.presentation[key] = presentation[key]!;
  }
  // The same clause makes BT.601 the default at any size.
  if (frame.presentation.matrix === UNSPECIFIED) frame.presentation.matrix = 6;
  if (!alpha?.frame) return frame;
  if (still!.isPremultiplied) frame.presentation.isPremultiplied = true;
  return { ...frame, alpha: alphaFor(frame, alpha.frame), damage: frame.damage ?? alpha.frame.damage };
}
