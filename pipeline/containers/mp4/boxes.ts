/** The boxes that MP4, MOV and HEIF files are made of (ISO/IEC 14496-12, 4.2). */

import { checkPacketSize } from "../../../codecs/common/limits.ts";
import type { ByteReader } from "../../../runtime/byte_reader.ts";
import { Fields } from "../fields.ts";

const HEADER_BYTES = 8;
const LONG_HEADER_BYTES = 16;

export interface Box {
  type: string;
  content: Uint8Array;
}

/** Where a box lies. One that runs to the end of its parent ends at `Infinity`. */
export interface BoxPlace {
  type: string;
  start: number;
  contentStart: number;
  end: number;
}

function readHeader(bytes: Uint8Array, start: number): BoxPlace | undefined {
  const fields = new Fields(bytes);
  const [size, type] = [fields.uint(4), fields.code()];
  const headerBytes = size === 1 ? LONG_HEADER_BYTES : HEADER_BYTES;
  const length = size === 1 ? fields.uint(8) : size || Infinity;
  if (bytes.length < headerBytes || length < headerBytes) return undefined;
  return { type, start, contentStart: start + headerBytes, end: start + length };
}

/** The boxes in a row of them. The last may be cut short. */
export function boxesIn(bytes: Uint8Array = new Uint8Array()): Box[] {
  const boxes: Box[] = [];
  for (let at = 0, place; (place = readHeader(bytes.subarray(at), at)); at = place.end) {
    boxes.push({ type: place.type, content: bytes.subarray(place.contentStart, place.end) });
  }
  return boxes;
}

export function findBoxes(parent: Uint8Array | undefined, type: string): Uint8Array[] {
  return boxesIn(parent).filter((box) => box.type === type).map(({ content }) => content);
}

/** The content of the first box at a path of types. */
export function findBox(parent: Uint8Array | undefined, ...path: string[]): Uint8Array | undefined {
  return path.reduce((content, type) => findBoxes(content, type)[0], parent);
}

/** The fields of a box that starts with a version and flags. A missing box reads as zeros. */
export class FullBox extends Fields {
  readonly version: number;
  readonly flags: number;

  constructor(content: Uint8Array = new Uint8Array()) {
    super(content);
    this.version = this.uint(1);
    this.flags = this.uint(3);
  }

  get timeBytes(): number {
    return this.version === 1 ? 8 : 4;
  }

  /** Skips the creation and modification times that open mvhd, tkhd and mdhd. */
  afterDates(): this {
    return this.skip(2 * this.timeBytes);
  }
}

/** The box at a reader's position, if the bytes there can be one. */
export async function peekBox(reader: ByteReader): Promise<BoxPlace | undefined> {
  let header = await reader.peek(HEADER_BYTES);
  if (new Fields(header).uint(4) === 1) header = await reader.peek(LONG_HEADER_BYTES);
  const place = readHeader(header, reader.position);
  return place && /^[ -~\xa9]{4}$/.test(place.type) ? place : undefined;
}

/** The content of the box that `peekBox` found, or undefined if the input ends inside it. */
export async function readBox(reader: ByteReader, place: BoxPlace): Promise<Uint8Array | undefined> {
  const end = place.end === Infinity ? reader.source.seekable?.size ?? Infinity : place.end;
  if (end > (reader.source.seekable?.size ?? Infinity)) return undefined;
  checkPacketSize(end - place.contentStart, `the ${place.type} box`);
  await reader.seek(place.contentStart);
  const content = await reader.read(end - place.contentStart);
  return reader.position === end ? content : undefined;
}
