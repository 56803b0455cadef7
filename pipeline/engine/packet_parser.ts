/** A codec's `Parser`, with what the container knows put in: presentation and times. */

import type { Codec, NoticeRecord, Parser, ParserEvent, ParserOptions } from "../../codecs/common/codec.ts";
import type { Presentation } from "../../codecs/common/format.ts";
import { reduceFraction } from "../../codecs/common/fraction.ts";
import type { Packet, Timing } from "../../codecs/common/packet.ts";
import { damaged, PelpipeError } from "../../runtime/errors.ts";
import { Clock } from "./clock.ts";
import { KeptFrames } from "./kept_frames.ts";

const UNSPECIFIED = 2;
const MAX_EARLY_NOTICES = 8;

/** What a decoder is told about a stream of packets. */
export interface StreamConfig {
  options: ParserOptions;
  /** What the container says. Its timing and aspect override the bitstream's; its colours only fill gaps. */
  presentation: Partial<Presentation>;
  /** How far, as a share, the container's rate or aspect may be off by rounding. A bitstream's within that wins. */
  rounding?: { frameRate?: number; sampleAspect?: number };
}

function mergePresentation(stream: Presentation, { presentation: container, rounding }: StreamConfig): Presentation {
  const merged = { ...stream };
  for (const key of ["frameRate", "sampleAspect"] as const) {
    const [own, stated] = [stream[key], container[key]];
    const isRounded = own && stated && Math.abs(own[0] * stated[1] / (own[1] * stated[0]) - 1) < (rounding?.[key] ?? 0);
    if (stated) merged[key] = isRounded ? reduceFraction(...own) : stated;
  }
  if (container.crop) merged.crop = container.crop;
  if (container.rotation) merged.rotation = container.rotation;
  if (container.mirror) merged.mirror = container.mirror;
  if (stream.matrix === UNSPECIFIED && container.fullRange) merged.fullRange = true;
  for (const key of ["matrix", "primaries", "transfer"] as const) {
    if (stream[key] === UNSPECIFIED) merged[key] = container[key] ?? UNSPECIFIED;
  }
  return merged;
}

export class PacketParser {
  readonly #parser: Parser;
  readonly #clock = new Clock();
  /** Of the frames that may yet be shown, by id. */
  readonly #frames = new KeptFrames<{ timing?: Timing; rate?: [number, number] }>();
  /** Notices wait for the first picture: if none comes, they are the reason, and one line says it all. */
  #early: NoticeRecord[] | undefined = [];

  constructor(private readonly codec: Codec, private readonly config: StreamConfig) {
    this.#parser = codec.createParser(config.options);
  }

  *push(packet: Packet | NoticeRecord): Generator<ParserEvent> {
    if (!("data" in packet)) return yield* this.#complete([packet]);
    try {
      yield* this.#complete(this.#parser.push(packet), packet);
    } catch (error) {
      // The pictures before the fault are still shown.
      if (error instanceof PelpipeError) yield* this.#complete(this.#parser.flush());
      throw error;
    }
  }

  /** Gives out all that is held. Throws if there has been no picture at all. */
  *flush(): Generator<ParserEvent> {
    yield* this.#complete(this.#parser.flush());
    if (!this.#early) return;
    const reason = this.#early.find((notice) => notice.damage) ?? this.#early.at(-1);
    throw damaged(`it holds no picture that can be decoded${reason ? `: ${reason.message}` : ""}`);
  }

  *#complete(events: Iterable<ParserEvent>, packet?: Timing): Generator<ParserEvent> {
    for (const event of events) {
      if (event.type === "notice" && this.#early) {
        const isNew = !this.#early.some(({ message }) => message === event.message);
        if (isNew && this.#early.length < MAX_EARLY_NOTICES) this.#early.push(event);
        continue;
      }
      if (event.type === "coded") {
        const { header, timing } = event;
        header.presentation = mergePresentation(header.presentation, this.config);
        this.#frames.set(header.id, {
          timing: this.#frameTiming(header.id, timing),
          rate: header.presentation.frameRate,
        });
        yield* this.#early ?? [];
        this.#early = undefined;
      } else if (event.type === "display") {
        if (event.show.length > 0) {
          event.times = event.show.map((id) => {
            const { timing = packet, rate } = this.#frames.get(id) ?? {};
            // A packet's time is for one frame; any further frames that it shows follow at the rate.
            packet = undefined;
            return this.#clock.stamp(timing, rate);
          });
        }
        this.#frames.keepOnly(event.keep);
      }
      yield event;
    }
  }

  /** A frame whose fields come in packets of their own lasts as long as both. */
  #frameTiming(id: number, timing: Timing = {}): Timing | undefined {
    if (!this.codec.reorders) return undefined;
    const first = this.#frames.get(id)?.timing;
    if (!first) return timing;
    return { timestamp: first.timestamp, duration: first.duration && first.duration + (timing.duration ?? 0) };
  }
}
