/** Supplies a container's bytes to mediabunny, from a file or a pipe. */

import { CustomSource, ReadableStreamSource, type Source } from "mediabunny";
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { damaged } from "../../codecs/errors.ts";
import { checkPacketSize } from "../../codecs/limits.ts";
import { ioError } from "../system_error.ts";
import type { ByteReader } from "./byte_reader.ts";
import { type ByteSource, fileSource } from "./byte_source.ts";
import { boxType, type ContainerKind, ELEMENT_HEADER_BYTES, StructureWalker } from "./container_kinds.ts";

/** How far into a pipe an MP4 index is looked for before the pipe is copied to a file. */
const INDEX_SEARCH_BYTES = 2 ** 20;

export interface ContainerBytes {
  source: Source;
  /** The moov box of an MP4 file. */
  index?: Uint8Array;
  /** To be asked once the track has ended. */
  isCutShort(): Promise<boolean>;
  close(): void;
}

function fromFile(reader: ByteReader, file: ByteSource, kind: ContainerKind): ContainerBytes {
  const { size, readAt } = file.seekable!;
  const readRange = (start: number, end: number): Uint8Array => {
    checkPacketSize(end - start, "an element of the container");
    const bytes = new Uint8Array(end - start);
    for (let filled = 0, count = 1; filled < bytes.length && count > 0; filled += count) {
      count = readAt(bytes.subarray(filled), start + filled);
    }
    return bytes;
  };
  const walker = new StructureWalker(kind);
  let index: Uint8Array | undefined;
  const walk = (): void => {
    while (walker.next !== undefined && walker.next < size) {
      const start = walker.next;
      const header = readRange(start, Math.min(size, start + ELEMENT_HEADER_BYTES));
      walker.step(header);
      if (boxType(header) === "moov" && !walker.isCutShort(size)) index = readRange(start, walker.next ?? size);
    }
  };
  if (kind.name === "MP4") {
    walk();
    if (!index) throw damaged("the MP4 file has no index (moov box): it is cut short, or was never finished");
  }
  const read = (start: number, end: number): Uint8Array => {
    reader.position = end;
    return readRange(start, end);
  };
  return {
    index,
    source: new CustomSource({ getSize: () => size, read, prefetchProfile: "fileSystem" }),
    isCutShort(): Promise<boolean> {
      if (kind.name === "MPEG-TS") return Promise.resolve(size % kind.elementLength(new Uint8Array())! !== 0);
      walk();
      return Promise.resolve(walker.isCutShort(size));
    },
    close(): void {
      if (file !== reader.source) file.close();
    },
  };
}

function fromPipe(reader: ByteReader, kind: ContainerKind): ContainerBytes {
  const walker = new StructureWalker(kind);
  const chunks = reader.chunks();
  const next = async (): Promise<Uint8Array | undefined> => {
    const { value } = await chunks.next();
    if (value) walker.observe(value);
    return value;
  };
  const stream = new ReadableStream<Uint8Array>({
    async pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
      const chunk = await next();
      if (chunk) controller.enqueue(chunk);
      else controller.close();
    },
  }, { highWaterMark: 0 });
  return {
    source: new ReadableStreamSource(stream, { handleUnhandledError: () => {} }),
    async isCutShort(): Promise<boolean> {
      while (await next());
      return walker.isCutShort();
    },
    close(): void {},
  };
}

/** The index of an MP4 stream, if it comes before the samples. */
async function peekIndex(reader: ByteReader, kind: ContainerKind): Promise<Uint8Array | undefined> {
  for (let at = 0; at < INDEX_SEARCH_BYTES;) {
    const header = (await reader.peek(at + ELEMENT_HEADER_BYTES)).subarray(at);
    const length = kind.elementLength(header);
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

export async function openContainerBytes(reader: ByteReader, kind: ContainerKind): Promise<ContainerBytes> {
  if (reader.source.seekable) return fromFile(reader, reader.source, kind);
  if (kind.name !== "MP4") return fromPipe(reader, kind);
  const index = await peekIndex(reader, kind);
  return index ? { ...fromPipe(reader, kind), index } : fromFile(reader, await spool(reader), kind);
}
