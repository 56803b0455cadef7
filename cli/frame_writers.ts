/** The ways in which frames leave the program. */

import { createHash } from "node:crypto";
import { bytesOf } from "../codecs/bytes.ts";
import { PelpipeError } from "../codecs/errors.ts";
import type { Frame } from "../pipeline/frame.ts";
import { writeWholeFile } from "../pipeline/output/byte_sink.ts";
import { Y4mEncoder } from "../pipeline/output/y4m.ts";
import { openSink, refuseOverwrite } from "./files.ts";
import { print } from "./terminal.ts";

/** Stands for the frame's number in a file name: `%d` or `%04d`. */
const NUMBER_PATTERN = /%(\d{0,2})d/;

export interface FrameWriter {
  write(frame: Frame): void;
  close(): void;
  /** As `ByteSink.abandon`. */
  abandon(): string | undefined;
}

export function md5Writer(perFrame: boolean): FrameWriter {
  let hash = createHash("md5");
  const printDigest = (): void => {
    print(`${hash.digest("hex")}\n`);
    hash = createHash("md5");
  };
  return {
    write(frame: Frame): void {
      for (const plane of frame.planes) hash.update(bytesOf(plane));
      if (perFrame) printDigest();
    },
    close: perFrame ? () => {} : printDigest,
    abandon: () => undefined,
  };
}

function streamWriter(path: string, input: string, encode: (frame: Frame) => Uint8Array[]): FrameWriter {
  const sink = openSink(path, [input]);
  return { write: (frame) => sink.write(encode(frame)), close: () => sink.close(), abandon: () => sink.abandon() };
}

/** A file for each frame if the name has a number pattern; on standard output, one image after the other. */
async function pngWriter(path: string, input: string): Promise<FrameWriter> {
  const { encodePng } = await import("../pipeline/output/png.ts");
  if (path === "-") return streamWriter(path, input, (frame) => [encodePng(frame)]);
  let count = 0;
  return {
    write(frame: Frame): void {
      if (count > 0 && !NUMBER_PATTERN.test(path)) {
        const waysOut = "name the files by a pattern such as frame%04d.png, or add --frames 1";
        throw new PelpipeError("usage", `${path} holds the first frame, and there are more: ${waysOut}`);
      }
      const name = numberedName(path, count++);
      refuseOverwrite(name, [input]);
      writeWholeFile(name, encodePng(frame));
    },
    close: () => {},
    abandon: () => undefined,
  };
}

export function numberedName(pattern: string, number: number): string {
  return pattern.replace(NUMBER_PATTERN, (_, digits) => String(number).padStart(Number(digits), "0"));
}

export async function openFrameWriter(
  format: "y4m" | "yuv" | "png",
  path: string,
  input: string,
): Promise<FrameWriter> {
  if (format === "png") return await pngWriter(path, input);
  if (format === "yuv") return streamWriter(path, input, (frame) => frame.planes.map(bytesOf));
  const encoder = new Y4mEncoder();
  return streamWriter(path, input, (frame) => encoder.encode(frame));
}
