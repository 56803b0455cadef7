/** Tells containers apart, and reads the headers of the elements that MP4 and Matroska files are made of. */

import { type PacketGrid, sniffPacketGrid } from "./ts_packets.ts";

/** Enough for the header of any element. */
export const ELEMENT_HEADER_BYTES = 16;

export type ContainerKind = ElementContainer | { name: "MPEG-TS"; grid: PacketGrid };

export interface Element {
  /** Bytes to the next element, which may be the first inside this one. Absent if there is no telling. */
  advance?: number;
  /** How far elements must go on from its start: `Infinity` for up to the end of the file. */
  span?: number;
}

/** A container that is a row of elements, each of which states its length. */
export interface ElementContainer {
  name: "MP4" | "Matroska";
  /** Undefined if the bytes are no element's header. */
  readElement(header: Uint8Array): Element | undefined;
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
  readElement(header: Uint8Array): Element | undefined {
    const type = boxType(header);
    if (!MP4_BOXES.includes(type)) return /^[\w ]{4}$/.test(type) ? {} : undefined;
    const size = readBigEndian(header.subarray(0, 4));
    const length = size === 1 ? readBigEndian(header.subarray(8, 16)) : size;
    // Phones append data of their own to a plain file, but in a fragmented one only boxes lead to the later pictures.
    return { advance: length >= 8 ? length : undefined, span: type === "moof" ? Infinity : undefined };
  },
};

// Element ids of RFC 8794 and RFC 9559.
const EBML_HEADER = 0x1a45dfa3;
const ENTERED_ELEMENTS: readonly number[] = Object.values({ Segment: 0x18538067, Cluster: 0x1f43b675 });
const SKIPPED_ELEMENTS: readonly number[] = Object.values({
  ...{ EBML_HEADER, Void: 0xec, Crc32: 0xbf },
  ...{ SeekHead: 0x114d9b74, Info: 0x1549a966, Tracks: 0x1654ae6b, Cues: 0x1c53bb6b },
  ...{ Attachments: 0x1941a469, Chapters: 0x1043a770, Tags: 0x1254c367 },
  ...{ Timestamp: 0xe7, SilentTracks: 0x5854, Position: 0xa7, PrevSize: 0xab },
  ...{ SimpleBlock: 0xa3, BlockGroup: 0xa0, EncryptedBlock: 0xaf },
});

const MATROSKA: ElementContainer = {
  name: "Matroska",
  readElement(header: Uint8Array): Element | undefined {
    // The leading zeros of an id or a size count its further bytes.
    const idBytes = Math.clz32(header[0]) - 23;
    const sizeBytes = Math.clz32(header[idBytes]) - 23;
    const headerBytes = idBytes + sizeBytes;
    if (idBytes > 4 || sizeBytes > 8 || headerBytes > header.length) return undefined;
    const id = readBigEndian(header.subarray(0, idBytes));
    const size = header.slice(idBytes, headerBytes);
    size[0] &= 0xff >> sizeBytes;
    // All ones is the unknown size that live recorders write.
    const isUnknown = size.every((byte, i) => byte === (i === 0 ? 0xff >> sizeBytes : 0xff));
    const length = headerBytes + readBigEndian(size);
    if (ENTERED_ELEMENTS.includes(id)) return { advance: headerBytes, span: isUnknown ? Infinity : length };
    return SKIPPED_ELEMENTS.includes(id) ? { advance: length } : undefined;
  },
};

export function sniffContainer(head: Uint8Array): ContainerKind | undefined {
  if (MP4_BOXES.includes(boxType(head))) return MP4;
  if (readBigEndian(head.subarray(0, 4)) === EBML_HEADER) return MATROSKA;
  const grid = sniffPacketGrid(head);
  return grid && { name: "MPEG-TS", grid };
}
