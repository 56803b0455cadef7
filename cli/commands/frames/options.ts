import { extname } from "node:path";
import type { RgbOptions } from "../../../pipeline/pictures/rgb.ts";
import type { Selection } from "../../../pipeline/seek/playhead.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import type { SharedOptions } from "../../options/shared.ts";

export type ImageFormat = "png" | "jpeg" | "rgb24" | "rgba";

export interface FramesOptions extends Selection, RgbOptions, Omit<SharedOptions, "format"> {
  format?: ImageFormat | "jpg";
  quality?: number;
  sheet?: boolean;
  columns?: number;
  json?: boolean;
}

const FORMATS: ReadonlyMap<string, ImageFormat> = new Map(Object.entries(
  { "": "png", png: "png", jpg: "jpeg", jpeg: "jpeg", rgb: "rgb24", rgb24: "rgb24", rgba: "rgba" } as const,
));

export function imageFormat({ output = "-", format }: FramesOptions): ImageFormat {
  const known = FORMATS.get(format ?? extname(output).slice(1).toLowerCase());
  if (known) return known;
  const choices = "name it .png, .jpg, .rgb or .rgba, or give --format";
  throw new PelpipeError("usage", `${output}: ${extname(output)} files cannot be written; ${choices}`);
}
