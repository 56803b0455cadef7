import { writeWholeFile } from "../../runtime/byte_sink.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { openSink, refuseOverwrite } from "./files.ts";

/** Stands for the frame's number in a file name: `%d` or `%04d`. */
const NUMBER_PATTERN = /%(\d{0,2})d/;

export interface ImageSeries {
  write(number: number, image: Uint8Array): void;
}

export function isNumbered(path: string): boolean {
  return NUMBER_PATTERN.test(path);
}

export function numbered(path: string, number: number): string {
  return path.replace(NUMBER_PATTERN, (_, digits) => String(number).padStart(Number(digits), "0"));
}

/** A file for each frame if the name has a number pattern; on standard output, one image after the other. */
export function openImageSeries(path: string, input: string): ImageSeries {
  if (path === "-") {
    const sink = openSink(path, [input]);
    return { write: (_, image) => sink.write([image]) };
  }
  let isFirst = true;
  return {
    write(number: number, image: Uint8Array): void {
      if (!isFirst && !isNumbered(path)) {
        const waysOut = "name the files by a pattern such as frame%04d.png, or add --frames 1";
        throw new PelpipeError("usage", `${path} holds the first frame, and there are more: ${waysOut}`);
      }
      isFirst = false;
      const name = numbered(path, number);
      refuseOverwrite(name, [input]);
      writeWholeFile(name, image);
    },
  };
}
