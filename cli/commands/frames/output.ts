/** Turns frames into the files that `frames` writes. */

import type { Frame } from "../../../codecs/common/frame.ts";
import type { ColourTags } from "../../../pipeline/pictures/png.ts";
import { type RgbImage, toRgb } from "../../../pipeline/pictures/rgb.ts";
import { isHdr } from "../../../pipeline/pictures/tone_map.ts";
import { bytesOf } from "../../../runtime/bytes.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { openSink } from "../../io/files.ts";
import { isNumbered, numbered, openImageSeries } from "../../io/image_series.ts";
import { type FramesOptions, type ImageFormat, imageFormat } from "./options.ts";
import { ContactSheet } from "./sheet.ts";

const DEFAULT_QUALITY = 90;
const SHEET_CELL_WIDTH = 320;
/** PNG has alpha if the frame has. */
const CHANNELS = { png: undefined, jpeg: 3, rgb24: 3, rgba: 4 } as const;

/** A line of `--json`. */
export interface Written {
  time: number;
  file: string;
  width: number;
  height: number;
}

export interface PictureOutput {
  write(frame: Frame): Written;
  close(): void;
  /** As `ByteSink.abandon`. */
  abandon(): string | undefined;
}

type Encoder = (image: RgbImage, tags: ColourTags) => Uint8Array;

async function loadEncoder(format: ImageFormat, quality = DEFAULT_QUALITY): Promise<Encoder> {
  if (format === "png") return (await import("../../../pipeline/pictures/png.ts")).encodeImagePng;
  if (format !== "jpeg") return ({ data }) => bytesOf(data);
  const { encodeJpeg } = await import("./jpeg.ts");
  return (image, { iccProfile }) => encodeJpeg(image, quality, iccProfile);
}

/** @param expected How many frames there will be, if that is known. */
export async function openOutput(input: string, options: FramesOptions, expected?: number): Promise<PictureOutput> {
  const { output = "-", toneMap } = options;
  const format = imageFormat(options);
  const sheet = options.sheet ? new ContactSheet(options.columns) : undefined;
  // Raw pictures follow one another in one file, unless the name has a number.
  const sink = format.startsWith("rgb") && !isNumbered(output) ? openSink(output, [input]) : undefined;
  if ((expected ?? 0) > 1 && !sheet && !sink && output !== "-" && !isNumbered(output)) {
    throw new PelpipeError("usage", `${output} holds one picture: name the files by a pattern such as frame%04d.png`);
  }
  const series = sink ? undefined : openImageSeries(output, input);
  const encode = await loadEncoder(format, options.quality);
  let [count, tags] = [0, {} as ColourTags];
  const store = (image: RgbImage): void => {
    const bytes = encode(image, tags);
    sink ? sink.write([bytes]) : series!.write(count, bytes);
    count++;
  };
  return {
    write(frame: Frame): Written {
      const { transfer, primaries } = frame.presentation;
      tags = toneMap && isHdr(transfer) ? {} : { transfer, primaries, iccProfile: frame.iccProfile };
      const depth = !toneMap && frame.bitDepth > 8 && format === "png" && !sheet ? 16 : 8;
      const { width, height } = sheet?.cells[0] ?? options;
      const image = toRgb(frame, {
        ...{ ...options, depth, height },
        width: sheet && !height ? width ?? SHEET_CELL_WIDTH : width,
        channels: CHANNELS[format] ?? (sheet ? 3 : undefined),
      });
      const file = numbered(output, count);
      sheet ? sheet.add(image) : store(image);
      return { time: Number(frame.timestamp!.toFixed(6)), file, width: image.width, height: image.height };
    },
    close(): void {
      if (sheet && sheet.cells.length > 0) store(sheet.draw());
      sink?.close();
    },
    abandon: () => sink?.abandon(),
  };
}
