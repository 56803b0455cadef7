/** Options of the commands that read whole pictures, which may be raw YUV. */

import { type Command, InvalidArgumentError } from "commander";
import { parsePixelFormat, type SampleFormat } from "../../pipeline/pictures/raw_yuv.ts";
import { sharedOption } from "./declare.ts";
import type { SharedOptions } from "./shared.ts";

export interface ClipOptions
  extends Pick<SharedOptions, "frames" | "asShown" | "track" | "threads" | "backend" | "filter"> {
  size?: { width: number; height: number };
  pixelFormat?: SampleFormat;
}

function size(text: string): ClipOptions["size"] {
  const match = /^([1-9]\d*)x([1-9]\d*)$/i.exec(text);
  if (!match) throw new InvalidArgumentError("It must be WIDTHxHEIGHT, such as 352x288.");
  return { width: Number(match[1]), height: Number(match[2]) };
}

function pixelFormat(text: string): SampleFormat {
  const format = parsePixelFormat(text);
  if (!format) throw new InvalidArgumentError("It must be planar YUV, such as yuv420p, yuv422p10le or gray12le.");
  return format;
}

export function addClipOptions(command: Command): Command {
  return command
    .option("--size <WxH>", "the size of raw YUV (default: from the file's name)", size)
    .option(
      "--pixel-format <format>",
      "the format of raw YUV, by FFmpeg's name (default: from the file's name, or yuv420p)",
      pixelFormat,
    )
    .addOption(sharedOption("frames"));
}
