/** A filter stage of your own: sharpens 8-bit luma. Run as a program, it is one more step in a shell pipe. */

import process from "node:process";
import { Readable, Writable } from "node:stream";
import { type PipeRecord, readRecords, writeRecords } from "pelpipe";

export function sharpen(amount = 0.5): TransformStream<PipeRecord, PipeRecord> {
  return new TransformStream({
    transform(record: PipeRecord, controller: TransformStreamDefaultController<PipeRecord>): void {
      if (record.type === "picture") {
        const { width, lumaDepth, chromaDepth } = record.header.format;
        const { y } = record.sections;
        if (!y || lumaDepth > 8 || chromaDepth > 8) throw new Error("sharpen needs 8-bit pictures, from predict on");
        const sharp = Uint8ClampedArray.from(y);
        for (let i = width; i < y.length - width; i++) {
          if (i % width === 0 || i % width === width - 1) continue;
          sharp[i] = y[i] + amount * (4 * y[i] - y[i - 1] - y[i + 1] - y[i - width] - y[i + width]);
        }
        y.set(sharp);
      }
      controller.enqueue(record);
    },
  });
}

if (import.meta.main) {
  await (Readable.toWeb(process.stdin) as ReadableStream<Uint8Array>)
    .pipeThrough(readRecords())
    .pipeThrough(sharpen())
    .pipeThrough(writeRecords())
    .pipeTo(Writable.toWeb(process.stdout));
}
