/** A video track, and how it becomes pictures. */

import type { NoticeRecord, ParserEvent } from "../../codecs/common/codec.ts";
import type { Packet } from "../../codecs/common/packet.ts";
import { loadCodec } from "../../codecs/mod.ts";
import { PacketParser, type StreamConfig } from "../engine/packet_parser.ts";
import type { Input } from "../engine/records.ts";

export interface Track extends StreamConfig {
  codec: string;
  /** In decoding order. */
  packets: Packets;
  /** The spans of packet time that a viewer shows, one after the other. Absent if that is all of it. */
  edits?: Edit[];
  /** Whether its packets carry `alpha`. */
  hasAlpha?: boolean;
  iccProfile?: Uint8Array;
  /** Set for a still image, whose packets are its tiles. A tile's timestamp is its number. */
  still?: Still;
  /** For a source that can seek: the packets again, where opening it again would not do. */
  replay?(): Packets;
  /** For a source that can seek: reads the container's index, if it has one. */
  readIndex?(): Promise<TrackIndex | undefined>;
}

export interface Still {
  colour: Mosaic;
  alpha?: Mosaic;
  isPremultiplied: boolean;
  /** The tiles of the colour, then those of the alpha. */
  packets(): Packets;
}

/** Tiles in rows, cut to a size. */
export interface Mosaic {
  columns: number;
  rows: number;
  width: number;
  height: number;
}

export interface TrackPacket extends Packet {
  /** The packet of a second stream of the same codec, whose luma is this one's opacity. */
  alpha?: Uint8Array;
}

export type Packets = AsyncIterable<TrackPacket | NoticeRecord>;

/** In seconds. `end` is not included. */
export interface Edit {
  start: number;
  end: number;
}

export interface TrackIndex {
  /** Where the container says that decoding can start, in order of time. It may be wrong. */
  entries: { timestamp: number; packets(): Packets }[];
  /** The timestamps of all packets in ascending order, if the index lists them and each looks like one frame. */
  timestamps?: Float64Array;
}

export const CUT_SHORT = "the file is cut short";

export function damageNotice(message: string): NoticeRecord {
  return { type: "notice", message, damage: true };
}

export function trackInput(track: Track): Input {
  return {
    codec: track.codec,
    stages: [],
    track,
    async *records(): AsyncGenerator<ParserEvent> {
      const parser = new PacketParser(await loadCodec(track.codec), track);
      for await (const packet of track.packets) yield* parser.push(packet);
      yield* parser.flush();
    },
  };
}
