import { PelpipeError } from "../../../runtime/errors.ts";
import type { Format, SharedOptions } from "../../options/shared.ts";

/** A dot at the start of a name begins none. */
const EXTENSION = /(?<=[^/\\])\.\w+$/;
const EXTENSIONS: Readonly<Record<string, Format>> = {
  ".y4m": "y4m",
  ".yuv": "yuv",
  ".png": "png",
  ".pel": "records",
  ".rec": "records",
  ".records": "records",
};
/** Names that promise something which is not what would be written. */
const FOREIGN_EXTENSION = /^\.(mp4|m4v|mov|mkv|webm|avi|ts|ivf|hevc|h?26[45]|jpe?g|gif|bmp|tiff?|webp|ppm)$/;

/** What goes to the output. A digest takes standard output for itself. */
export function outputFormat({ output = "-", format, md5, framemd5 }: SharedOptions, fallback: Format): Format {
  if ((md5 || framemd5) && output === "-") return "null";
  if (format) return format;
  const extension = EXTENSION.exec(output)?.[0].toLowerCase() ?? "";
  if (FOREIGN_EXTENSION.test(extension)) {
    const choices = "name it .y4m, .yuv, .png or .pel (records), or give --format";
    throw new PelpipeError("usage", `${output}: ${extension} files cannot be written; ${choices}`);
  }
  return EXTENSIONS[extension] ?? fallback;
}
