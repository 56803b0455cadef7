/** Reads the headers of a track's packets, and lists its frames in display order without decoding any. */

import type { Codec, NoticeRecord, ParserEvent, PictureHeader } from "../../codecs/common/codec.ts";
import type { Packets, Track } from "../containers/track.ts";
import { PacketParser } from "../engine/packet_parser.ts";
import { ForwardClock } from "./forward_clock.ts";
import type { PicturePool, PooledFrame } from "./picture_pool.ts";

export interface ScannedFrame {
  /** In seconds of the track's own time. */
  time: number;
  duration: number;
  header: PictureHeader;
  /** Absent in a scan that has no pool. */
  colour?: PooledFrame;
  alpha?: PooledFrame;
}

export interface ScanOptions {
  pool?: PicturePool;
  withAlpha?: boolean;
  onNotice(notice: NoticeRecord): void;
  /** For a scan that starts in the middle: it gives no frame before a key frame, and none if that comes too late. */
  jump?: { primer: Uint8Array | undefined; latestKey: number };
}

/** One parser, and the frames that it may still name. */
class Layer {
  readonly parser: PacketParser;
  readonly pooled = new Map<number, PooledFrame>();
  readonly #headers = new Map<number, PictureHeader>();

  constructor(codec: Codec, track: Track, private readonly options: ScanOptions) {
    this.parser = new PacketParser(codec, { ...track, options: { ...track.options, primer: options.jump?.primer } });
  }

  *read(events: Iterable<ParserEvent>): Generator<ScannedFrame | NoticeRecord> {
    const { pool } = this.options;
    for (const event of events) {
      if (event.type === "notice") yield event;
      else if (event.type === "coded") {
        if (!this.#headers.has(event.header.id)) this.#headers.set(event.header.id, event.header);
        pool?.add(event, this.pooled);
      } else {
        for (const [i, id] of event.show.entries()) {
          const [time, duration] = event.times![i];
          yield { time, duration, header: this.#headers.get(id)!, colour: this.pooled.get(id) };
        }
        for (const id of this.#headers.keys()) {
          if (!event.keep.includes(id)) this.#headers.delete(id), this.pooled.delete(id);
        }
        pool?.limitMemory();
      }
    }
  }
}

export class Scan {
  /** The highest timestamp that has been read. */
  latest = -Infinity;
  firstPacket: Uint8Array | undefined;
  readonly frames: AsyncGenerator<ScannedFrame, void>;

  constructor(
    private readonly codec: Codec,
    private readonly track: Track,
    packets: Packets,
    private readonly options: ScanOptions,
  ) {
    this.frames = this.#read(packets);
  }

  async *#read(packets: Packets): AsyncGenerator<ScannedFrame, void> {
    const { pool, withAlpha, jump, onNotice } = this.options;
    const [colour, alpha] = [0, 1].map(() => new Layer(this.codec, this.track, this.options));
    const clock = new ForwardClock();
    let opacity: PooledFrame | undefined;
    let [hasStarted, hasKey] = [!jump, !jump];
    const holder = (): (PooledFrame | undefined)[] => [...colour.pooled.values(), ...alpha.pooled.values(), opacity];
    function* framesOf(events: Iterable<ParserEvent>): Generator<ScannedFrame> {
      for (const item of colour.read(noteKeys(events))) {
        if ("message" in item) {
          if (hasStarted && (item.damage || !jump)) onNotice(item);
        } else if ((hasStarted ||= item.header.info.key)) {
          yield { ...item, time: clock.next(item.time, item.duration), alpha: opacity };
        }
      }
    }
    function* noteKeys(events: Iterable<ParserEvent>): Generator<ParserEvent> {
      for (const event of events) {
        hasKey ||= event.type === "coded" && event.header.info.key;
        yield event;
      }
    }
    pool?.holders.add(holder);
    try {
      for await (const packet of packets) {
        if ("data" in packet) {
          this.firstPacket ??= packet.data;
          this.latest = Math.max(this.latest, packet.timestamp ?? -Infinity);
          if (!hasKey && this.latest > jump!.latestKey) return;
          opacity = undefined;
          for (const item of withAlpha && packet.alpha ? alpha.read(alpha.parser.push({ data: packet.alpha })) : []) {
            if (!("message" in item)) opacity = item.colour;
            else if (hasStarted && item.damage) onNotice(item);
          }
        }
        yield* framesOf(colour.parser.push(packet));
      }
      if (hasKey) yield* framesOf(colour.parser.flush());
    } finally {
      pool?.holders.delete(holder);
    }
  }
}
