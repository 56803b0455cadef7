/** The ways in which frames leave the program. */

import type { Frame } from "../../codecs/common/frame.ts";
import { Y4mEncoder } from "../../pipeline/pictures/y4m.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { startDigest } from "../../runtime/hashes.ts";
import { openSink } from "./files.ts";
import { openImageSeries } from "./image_series.ts";
import { print, warn } from "./terminal.ts";

const RGB_MATRIX = 0;

export interface FrameWriter {
  write(frame: Frame): void;
  close(): void;
  /** As `ByteSink.abandon`. */
  abandon(): string | undefined;
}

export function md5Writer(perFrame: boolean): FrameWriter {
  let hash = startDigest("md5");
  const printDigest = (): void => {
    print(`${hash.digest("hex")}\n`);
    hash = startDigest("md5");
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

async function pngWriter(path: string, input: string): Promise<FrameWriter> {
  const { encodePng } = await import("../../pipeline/pictures/png.ts");
  const images = openImageSeries(path, input);
  let count = 0;
  return { write: (frame) => images.write(count++, encodePng(frame)), close: () => {}, abandon: () => undefined };
}

export async function openFrameWriter(
  format: "y4m" | "yuv" | "png",
  path: string,
  input: string,
): Promise<FrameWriter> {
  if (format === "png") return await pngWriter(path, input);
  if (format === "yuv") return streamWriter(path, input, (frame) => frame.planes.map(bytesOf));
  const encoder = new Y4mEncoder();
  let hasWarned = false;
  return streamWriter(path, input, (frame) => {
    const isRgb = frame.presentation.matrix === RGB_MATRIX && frame.chroma !== "400";
    if (isRgb && !hasWarned) {
      warn("the stream is RGB, which Y4M cannot say: its planes are G, B and R; png has the right colours");
    }
    hasWarned ||= isRgb;
    return encoder.encode(frame);
  });
}
