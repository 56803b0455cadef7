/** The typed records that flow between stages. docs/records.md describes them and their wire format. */

import type { CodedPicture, DisplayRecord, NoticeRecord, PictureHeader } from "../../codecs/common/codec.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import type { Packet } from "../../codecs/common/packet.ts";
import type { Stage } from "../../codecs/mod.ts";
import type { StreamConfig } from "./packet_parser.ts";

export type { DisplayRecord, NoticeRecord };

/** Opens a record stream. */
export interface StreamRecord {
  type: "stream";
  codec: string;
  /** The stages that the pictures have been through, in order. */
  stages: Stage[];
  /** Set if stages pass on the sections that no later stage reads, instead of dropping them. */
  keepSections?: boolean;
}

/** One picture, in decoding order. */
export interface PictureRecord {
  type: "picture";
  header: PictureHeader;
  /** The codec's control data and, from `predict` on, the sample planes `y`, `cb` and `cr`. */
  sections: Record<string, Uint8Array>;
}

export type PipeRecord = StreamRecord | PictureRecord | DisplayRecord | NoticeRecord;

/** Sections that hold samples: uncropped, row after row with no gaps. */
export const PLANE_SECTIONS = ["y", "cb", "cr"] as const;

/** What follows the stream record, before or after entropy decoding. */
export type InputRecord = CodedPicture | PictureRecord | DisplayRecord | NoticeRecord;

/** Lends a buffer that is valid until the next call. */
export type BufferLender = (bytes: number) => Uint8Array;

/** Something that stages can run on: a bitstream (no stages done yet) or records. */
export interface Input {
  codec: string;
  stages: readonly Stage[];
  keepSections?: boolean;
  /** Of a bitstream. A decoder takes its packets; `records` then only reads their headers. */
  track?: StreamConfig & { packets: AsyncIterable<Packet | NoticeRecord> };
  /** Makes the frames that the user sees out of those that are decoded: joins tiles, or crops and turns. */
  finish?(frames: AsyncIterable<Frame>): AsyncIterable<Frame>;
  /** Of a still image, whose pictures are its tiles: its width and height. */
  imageSize?: [number, number];
  /**
   * Can be iterated once. A picture's sections are valid until the next record is asked for.
   * @param lend Where to read sections to, if the reader has a choice.
   */
  records(lend?: BufferLender): AsyncIterable<InputRecord>;
}

/** Makes the records of one run the input of another. The first must be the stream record. */
export async function recordInput(records: AsyncGenerator<PipeRecord>): Promise<Input> {
  const { codec, stages, keepSections } = (await records.next()).value as StreamRecord;
  return { codec, stages, keepSections, records: () => records as AsyncIterable<InputRecord> };
}

/** A record that shares nothing with the run that made it. */
export function copyRecord<T extends PipeRecord>(record: T): T {
  if (record.type !== "picture") return structuredClone(record);
  const sections = Object.fromEntries(Object.entries(record.sections).map(([name, bytes]) => [name, bytes.slice()]));
  return { ...record, header: structuredClone(record.header), sections };
}

/** A copy of a picture's sections without its samples. */
export function controlData(sections: PictureRecord["sections"]): PictureRecord["sections"] {
  const control = Object.entries(sections).filter(([name]) => !PLANE_SECTIONS.some((plane) => plane === name));
  return Object.fromEntries(control.map(([name, bytes]) => [name, bytes.slice()]));
}
