/** The elements that Matroska and WebM files are made of (RFC 8794; the ids are those of RFC 9559, section 5). */

import type { ByteReader } from "../../../runtime/byte_reader.ts";
import { bigEndian, textOf, viewOf } from "../../../runtime/bytes.ts";

// deno-fmt-ignore
export const ID = {
  EBML: 0x1a45dfa3, Void: 0xec, Crc32: 0xbf,
  Segment: 0x18538067, Attachments: 0x1941a469, Chapters: 0x1043a770, Tags: 0x1254c367,
  SeekHead: 0x114d9b74, Seek: 0x4dbb, SeekID: 0x53ab, SeekPosition: 0x53ac,
  Info: 0x1549a966, TimestampScale: 0x2ad7b1,
  Cluster: 0x1f43b675, Timestamp: 0xe7, SilentTracks: 0x5854, Position: 0xa7, PrevSize: 0xab,
  SimpleBlock: 0xa3, BlockGroup: 0xa0, Block: 0xa1, BlockDuration: 0x9b,
  BlockAdditions: 0x75a1, BlockMore: 0xa6, BlockAddID: 0xee, BlockAdditional: 0xa5,
  Tracks: 0x1654ae6b, TrackEntry: 0xae, TrackNumber: 0xd7, TrackType: 0x83, DefaultDuration: 0x23e383,
  CodecID: 0x86, CodecPrivate: 0x63a2,
  Video: 0xe0, AlphaMode: 0x53c0, PixelWidth: 0xb0, PixelHeight: 0xba, DisplayWidth: 0x54b0, DisplayHeight: 0x54ba,
  PixelCropBottom: 0x54aa, PixelCropTop: 0x54bb, PixelCropLeft: 0x54cc, PixelCropRight: 0x54dd,
  Colour: 0x55b0, MatrixCoefficients: 0x55b1, Range: 0x55b9, TransferCharacteristics: 0x55ba, Primaries: 0x55bb,
  Projection: 0x7670, ProjectionType: 0x7671, ProjectionPoseYaw: 0x7673, ProjectionPoseRoll: 0x7675,
  ContentEncodings: 0x6d80, ContentEncoding: 0x6240, ContentEncodingScope: 0x5032, ContentEncryption: 0x5035,
  ContentCompression: 0x5034, ContentCompAlgo: 0x4254, ContentCompSettings: 0x4255,
  Cues: 0x1c53bb6b, CuePoint: 0xbb, CueTime: 0xb3, CueTrackPositions: 0xb7, CueTrack: 0xf7, CueClusterPosition: 0xf1,
} as const;

export type ElementName = keyof typeof ID;

const MAX_ID_BYTES = 4;
const MAX_SIZE_BYTES = 8;

export interface ElementHeader {
  id: number;
  headerBytes: number;
  /** `Infinity` for the unknown size that live recorders write. */
  size: number;
}

/** The leading zeros of a variable-length number count its further bytes. */
export function numberBytes(first: number): number {
  return Math.clz32(first) - 23;
}

export function readNumber(bytes: Uint8Array, at: number): number {
  const length = numberBytes(bytes[at]);
  let value = bytes[at] & 0xff >> length;
  for (let i = 1; i < length; i++) value = value * 256 + bytes[at + i];
  return value;
}

/** Gives the bytes that are needed if there are too few, and undefined if they are no header. */
export function readHeader(bytes: Uint8Array, at: number): ElementHeader | number | undefined {
  if (at >= bytes.length) return 2;
  const idBytes = numberBytes(bytes[at]);
  if (idBytes > MAX_ID_BYTES) return undefined;
  if (at + idBytes >= bytes.length) return idBytes + 1;
  const sizeBytes = numberBytes(bytes[at + idBytes]);
  if (sizeBytes > MAX_SIZE_BYTES) return undefined;
  const headerBytes = idBytes + sizeBytes;
  if (at + headerBytes > bytes.length) return headerBytes;
  const size = readNumber(bytes, at + idBytes);
  const id = bigEndian(bytes.subarray(at, at + idBytes));
  return { id, headerBytes, size: size >= 2 ** (7 * sizeBytes) - 1 ? Infinity : size };
}

/** The header that lies `offset` bytes ahead of a reader. */
export async function peekHeader(reader: ByteReader, offset = 0): Promise<ElementHeader | "end" | undefined> {
  for (let needed = 1;;) {
    const bytes = await reader.arrived(offset + needed);
    const header = readHeader(bytes, offset);
    if (typeof header !== "number") return header;
    if (bytes.length < offset + needed) return "end";
    needed = header;
  }
}

/** An element that has been read whole. A missing one has no children. */
export class Master {
  readonly #children: [number, Uint8Array][] = [];

  constructor(content: Uint8Array = new Uint8Array()) {
    for (let at = 0, header; typeof (header = readHeader(content, at)) === "object";) {
      at += header.headerBytes;
      this.#children.push([header.id, content.subarray(at, at += header.size)]);
    }
  }

  bytes(name: ElementName): Uint8Array | undefined {
    return this.#children.find(([id]) => id === ID[name])?.[1];
  }

  uint(name: ElementName): number | undefined {
    const bytes = this.bytes(name);
    return bytes && bigEndian(bytes.subarray(0, 8));
  }

  float(name: ElementName): number {
    const view = viewOf(this.bytes(name) ?? new Uint8Array());
    return view.byteLength === 4 ? view.getFloat32(0) : view.byteLength === 8 ? view.getFloat64(0) : 0;
  }

  text(name: ElementName): string {
    return textOf(this.bytes(name)?.subarray(0, 64) ?? new Uint8Array()).split("\0")[0];
  }

  child(name: ElementName): Master {
    return new Master(this.bytes(name));
  }

  children(name: ElementName): Master[] {
    return this.#children.filter(([id]) => id === ID[name]).map(([, content]) => new Master(content));
  }
}
