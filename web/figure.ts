import type { Canvas } from "../analysis/inspect/canvas.ts";
import type { Area } from "../codecs/common/blocks.ts";
import { element } from "./dom.ts";

export interface FigureParts {
  picture: Canvas;
  /** The width of the frame in samples, and the page's pixels for each. */
  width: number;
  zoom: number;
  caption: string;
  /** In samples of the frame as it is shown. */
  mark?: Area;
  onPick?(x: number, y: number): void;
}

export function figure({ picture, width, zoom, caption, mark, onPick }: FigureParts): HTMLElement {
  const canvas = element("canvas", { width: picture.width, height: picture.height });
  const image = new ImageData(picture.width, picture.height);
  for (let from = 0, to = 0; from < picture.rgb.length; image.data[to++] = 255) {
    for (let channel = 0; channel < 3; channel++) image.data[to++] = picture.rgb[from++];
  }
  canvas.getContext("2d")!.putImageData(image, 0, 0);
  canvas.style.width = `${width * zoom}px`;
  if (!Number.isInteger(zoom)) canvas.style.imageRendering = "auto";
  canvas.onclick = ({ offsetX, offsetY }): void => onPick?.(Math.floor(offsetX / zoom), Math.floor(offsetY / zoom));
  const made = element("figure", {}, canvas, element("figcaption", {}, caption));
  if (!mark) return made;
  const outline = made.appendChild(element("div", { className: "mark" }));
  const pixels = (samples: number): string => `${samples * zoom}px`;
  Object.assign(outline.style, {
    left: pixels(mark.x),
    top: pixels(mark.y),
    width: pixels(mark.width),
    height: pixels(mark.height),
  });
  return made;
}
