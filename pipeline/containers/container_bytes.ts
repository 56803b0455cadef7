/** Supplies a container's bytes to mediabunny, from a file or a pipe. */

import { CustomSource, ReadableStreamSource, type Source } from "mediabunny";
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkPacketSize } from "../../codecs/common/limits.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { type ByteSource, fileSource, type Seekable } from "../../runtime/byte_source.ts";
import { damaged } from "../../runtime/errors.ts";
import { ioError } from "../../runtime/system_error.ts";
import { boxType, ELEMENT_HEADER_BYTES, type ElementContainer } from "./container_kinds.ts";
import { StructureWalker } from "./structure_walker.ts";

/** How far into a pipe an MP4 index is looked for before the pipe is copied to a file. */
const INDEX_SEARCH_BYTES = 2 ** 20;

export interface ContainerBytes {
  source: Source;
  /** The moov box of an MP4 file. */
  index?: Uint8Array;
  /** What is missing from the file, if anything. To be asked once the track has ended. */
  findLoss(): Promise<string | undefined>;
  close(): void;
}

export function readRange({ readAt }: Seekable, start: number, end: number): Uint8Array {
  checkPacketSize(end - start, "an element of the container");
  const bytes = new Uint8Array(end - start);
  for (let filled = 0, count = 1; filled < bytes.length && count > 0; filled += count) {
    count = readAt(bytes.subarray(filled), start + filled);
  }
  return bytes;
}

export function rangeSource(size: number, read: (start: number, end: number) => Uint8Array): Source {
  return new CustomSource({ getSize: () => size, read, prefetchProfile: "fileSystem" });
}

export function sequentialSource(chunks: AsyncIterator<Uint8Array>): Source {
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  }, { highWaterMark: 0 });
  return new ReadableStreamSource(stream, { handleUnhandledError: () => {} });
}

function fromFile(reader: ByteReader, file: ByteSource, kind: ElementContainer): ContainerBytes {
  const seekable = file.seekable!;
  const { size } = seekable;
  const walker = new StructureWalker(kind);
  let index: Uint8Array | undefined;
  const walk = (): void => {
    while (walker.next !== undefined && walker.next < size) {
      const start = walker.next;
      const header = readRange(seekable, start, Math.min(size, start + ELEMENT_HEADER_BYTES));
      walker.step(header);
      if (boxType(header) === "moov" && !walker.isCutShort(size)) {
        index = readRange(seekable, start, walker.next ?? size);
      }
    }
  };
  if (kind.name === "MP4") {
    walk();
    if (!index) throw damaged("the MP4 file has no index (moov box): it is cut short, or was never finished");
  }
  const read = (start: number, end: number): Uint8Array => {
    reader.position = end;
    return readRange(seekable, start, end);
  };
  return {
    index,
    source: rangeSource(size, read),
    findLoss(): Promise<string | undefined> {
      walk();
      return Promise.resolve(walker.findLoss(size));
    },
    close(): void {
      if (file !== reader.source) file.close();
    },
  };
}

function fromPipe(reader: ByteReader, kind: ElementContainer): ContainerBytes {
  const walker = new StructureWalker(kind);
  const chunks = (async function* (): AsyncGenerator<Uint8Array> {
    for await (const chunk of reader.chunks()) {
      walker.observe(chunk);
      yield chunk;
    }
    walker.observeEnd();
  })();
  return {
    source: sequentialSource(chunks),
    async findLoss(): Promise<string | undefined> {
      while (!(await chunks.next()).done);
      return walker.findLoss();
    },
    close(): void {},
  };
}

/** The index of an MP4 stream, if it comes before the samples. */
async function peekIndex(reader: ByteReader, kind: ElementContainer): Promise<Uint8Array | undefined> {
  for (let at = 0; at < INDEX_SEARCH_BYTES;) {
    const header = (await reader.peek(at + ELEMENT_HEADER_BYTES)).subarray(at);
    const length = kind.readElement(header)?.advance;
    if (length === undefined || boxType(header) === "mdat") break;
    if (boxType(header) === "moov") {
      checkPacketSize(length, "the MP4 index");
      return (await reader.peek(at + length)).subarray(at);
    }
    at += length;
  }
  return undefined;
}

/** Copies the rest of a pipe to a temporary file, which has no name by the time any data is in it. */
async function spool(reader: ByteReader): Promise<ByteSource> {
  try {
    const folder = mkdtempSync(join(tmpdir(), "pelpipe-"));
    const path = join(folder, "input");
    writeFileSync(path, await reader.peek(1));
    const writing = openSync(path, "r+");
    const reading = fileSource(path);
    rmSync(folder, { recursive: true });
    let size = 0;
    for await (const chunk of reader.chunks()) {
      writeFileSync(writing, chunk);
      size += chunk.length;
    }
    closeSync(writing);
    return { ...reading, seekable: { ...reading.seekable!, size } };
  } catch (error) {
    throw ioError("copy the MP4 stream, whose index is at its end, to a temporary file", error);
  }
}

export async function openContainerBytes(reader: ByteReader, kind: ElementContainer): Promise<ContainerBytes> {
  if (reader.source.seekable) return fromFile(reader, reader.source, kind);
  if (kind.name !== "MP4") return fromPipe(reader, kind);
  const index = await peekIndex(reader, kind);
  return index ? { ...fromPipe(reader, kind), index } : fromFile(reader, await spool(reader), kind);
}
