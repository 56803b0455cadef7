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
  /** Whether a key frame has been read, which may be shown only later. */
  hasKey = false;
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
        this.hasKey ||= event.header.info.key;
        pool?.add(event, this.pooled);
      } else {
        for (const [i, id] of event.show.entries()) {
          const [time, duration] = event.times![i];
          yield { time, duration, header: this.#headers.get(id)!, colour: this.pooled.get(id) };
        }
        for (const id of this.#headers.keys()) {
          if (event.keep.includes(id)) continue;
          this.#headers.delete(id);
          this.pooled.delete(id);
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
  readonly #colour: Layer;
  readonly #alpha: Layer;
  readonly #clock = new ForwardClock();
  /** Of the latest packet: its alpha frame, or null if it has alpha that cannot be decoded. */
  #opacity: PooledFrame | null | undefined;
  /** After a jump, frames are passed over until one can be started from, or until it is too late for that. */
  #state: "waiting" | "running" | "too late";

  constructor(codec: Codec, track: Track, packets: Packets, private readonly options: ScanOptions) {
    [this.#colour, this.#alpha] = [new Layer(codec, track, options), new Layer(codec, track, options)];
    this.#state = options.jump ? "waiting" : "running";
    this.frames = this.#read(packets);
  }

  async *#read(packets: Packets): AsyncGenerator<ScannedFrame, void> {
    const { pool, withAlpha, jump } = this.options;
    const colour = this.#colour;
    const holder = (): (PooledFrame | undefined)[] => {
      return [...colour.pooled.values(), ...this.#alpha.pooled.values(), this.#opacity ?? undefined];
    };
    pool?.holders.add(holder);
    try {
      for await (const packet of packets) {
        if ("data" in packet) {
          this.firstPacket ??= packet.data;
          this.latest = Math.max(this.latest, packet.timestamp ?? -Infinity);
          if (jump && !colour.hasKey && this.latest > jump.latestKey) return;
          this.#opacity = withAlpha && packet.alpha ? this.#readAlpha(packet.alpha) : undefined;
        }
        yield* this.#framesOf(colour.parser.push(packet));
        if (this.#state === "too late") return;
      }
      if (!jump || colour.hasKey) yield* this.#framesOf(colour.parser.flush());
    } finally {
      pool?.holders.delete(holder);
    }
  }

  #readAlpha(data: Uint8Array): PooledFrame | null {
    let shown: PooledFrame | undefined;
    for (const item of this.#alpha.read(this.#alpha.parser.push({ data }))) {
      if ("message" in item) this.#report(item);
      else shown = item.colour;
    }
    return shown ?? null;
  }

  *#framesOf(events: Iterable<ParserEvent>): Generator<ScannedFrame> {
    for (const item of this.#colour.read(events)) {
      if ("message" in item) {
        this.#report(item);
        continue;
      }
      if (this.#state === "waiting") {
        if (item.time > this.options.jump!.latestKey) this.#state = "too late";
        else if (item.header.info.key && (this.#opacity === undefined || this.#opacity?.isKey)) this.#state = "running";
      }
      if (this.#state !== "running") continue;
      yield { ...item, time: this.#clock.next(item.time, item.duration), alpha: this.#opacity ?? undefined };
    }
  }

  /** What a parser says of starting in the middle is no news to the user. */
  #report(notice: NoticeRecord): void {
    if (this.#state === "running" && (notice.damage || !this.options.jump)) this.options.onNotice(notice);
  }
}
