/**
 * Tells containers apart and follows their outermost structure. The container library ends a track quietly where a
 * file ends, so this is how a file that is cut short is told from one that is complete.
 */

import { concatBytes } from "../../codecs/bytes.ts";
import { type PacketGrid, sniffPacketGrid } from "./ts_packets.ts";

/** Enough for the header of any element. */
export const ELEMENT_HEADER_BYTES = 16;

export type ContainerKind = ElementContainer | { name: "MPEG-TS"; grid: PacketGrid };

/** A container that is a row of elements, each of which states its length. */
export interface ElementContainer {
  name: "MP4" | "Matroska";
  /** Bytes from the start of an element to the next, or undefined where the structure cannot be followed. */
  elementLength(header: Uint8Array): number | undefined;
}

const MP4_BOXES = [
  ...["ftyp", "styp", "moov", "mdat", "moof", "mfra", "sidx", "ssix", "emsg", "prft"],
  ...["free", "skip", "wide", "pnot", "uuid", "meta", "pdin", "udta"],
];

export function boxType(header: Uint8Array): string {
  return String.fromCharCode(...header.subarray(4, 8));
}

function readBigEndian(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0);
}

const MP4: ElementContainer = {
  name: "MP4",
  elementLength(header: Uint8Array): number | undefined {
    if (!MP4_BOXES.includes(boxType(header))) return undefined;
    const size = readBigEndian(header.subarray(0, 4));
    const length = size === 1 ? readBigEndian(header.subarray(8, 16)) : size;
    return length >= 8 ? length : undefined;
  },
};

const EBML_HEADER_ID = 0x1a45dfa3;
const SEGMENT_ID = 0x18538067;

/** An element of unknown size, as live recorders write, is entered and not skipped. */
function matroskaElementLength(header: Uint8Array): number | undefined {
  const idBytes = Math.clz32(header[0]) - 23;
  const sizeBytes = Math.clz32(header[idBytes]) - 23;
  if (idBytes > 4 || sizeBytes > 8 || idBytes + sizeBytes > header.length) return undefined;
  const size = header.slice(idBytes, idBytes + sizeBytes);
  size[0] &= 0xff >> sizeBytes;
  const isUnknown = size.every((byte, i) => byte === (i === 0 ? 0xff >> sizeBytes : 0xff));
  return idBytes + sizeBytes + (isUnknown ? 0 : readBigEndian(size));
}

function matroska(): ElementContainer {
  let isComplete = false;
  return {
    name: "Matroska",
    elementLength(header: Uint8Array): number | undefined {
      if (isComplete) return undefined;
      const length = matroskaElementLength(header);
      // What follows a segment of known size is no part of the file.
      isComplete = readBigEndian(header.subarray(0, 4)) === SEGMENT_ID && (length ?? 0) > ELEMENT_HEADER_BYTES;
      return length;
    },
  };
}

export function sniffContainer(head: Uint8Array): ContainerKind | undefined {
  if (MP4_BOXES.includes(boxType(head))) return MP4;
  if (readBigEndian(head.subarray(0, 4)) === EBML_HEADER_ID) return matroska();
  const grid = sniffPacketGrid(head);
  return grid && { name: "MPEG-TS", grid };
}

/** Steps from element to element, by seeking or as bytes stream past. */
export class StructureWalker {
  /** Where the next element starts, or undefined once the structure cannot be followed. */
  next: number | undefined = 0;
  #seen = 0;
  #tail: Uint8Array = new Uint8Array();

  constructor(private readonly kind: ElementContainer) {}

  step(header: Uint8Array): void {
    const length = this.kind.elementLength(header);
    this.next = length === undefined ? undefined : this.next! + length;
  }

  /** Takes the next chunk of a stream. */
  observe(chunk: Uint8Array): void {
    const window = concatBytes([this.#tail, chunk]);
    const start = this.#seen - this.#tail.length;
    this.#seen += chunk.length;
    while (this.next !== undefined && this.next + ELEMENT_HEADER_BYTES <= this.#seen) {
      this.step(window.subarray(this.next - start, this.next - start + ELEMENT_HEADER_BYTES));
    }
    this.#tail = window.slice(-ELEMENT_HEADER_BYTES);
  }

  /** Takes the end of a stream, where too few bytes may be left for `observe` to read a header. */
  observeEnd(): void {
    if (this.next !== undefined && this.next < this.#seen) this.step(this.#tail.subarray(this.next - this.#seen));
  }

  /** Whether the last element runs past the end of the input, by default of the stream observed. */
  isCutShort(size: number = this.#seen): boolean {
    return this.next !== undefined && this.next > size;
  }
}
