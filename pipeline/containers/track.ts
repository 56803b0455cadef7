/** A video track, and how it becomes pictures. */

import type { NoticeRecord, ParserEvent, ParserOptions } from "../../codecs/common/codec.ts";
import type { Presentation } from "../../codecs/common/format.ts";
import type { Packet } from "../../codecs/common/packet.ts";
import { loadCodec } from "../../codecs/mod.ts";
import { damaged, PelpipeError } from "../../runtime/errors.ts";
import type { Input } from "../engine/records.ts";

const UNSPECIFIED = 2;

export interface Track {
  codec: string;
  options: ParserOptions;
  /** What the container says. Its timing and aspect override the bitstream's; its colours only fill gaps. */
  presentation: Partial<Presentation>;
  /** In decoding order. */
  packets: AsyncIterable<Packet | NoticeRecord>;
}

export function damageNotice(message: string): NoticeRecord {
  return { type: "notice", message, damage: true };
}

function mergePresentation(stream: Presentation, container: Partial<Presentation>): Presentation {
  const merged = { ...stream };
  if (container.frameRate) merged.frameRate = container.frameRate;
  if (container.sampleAspect) merged.sampleAspect = container.sampleAspect;
  if (stream.matrix === UNSPECIFIED && container.fullRange) merged.fullRange = true;
  for (const key of ["matrix", "primaries", "transfer"] as const) {
    if (stream[key] === UNSPECIFIED) merged[key] = container[key] ?? UNSPECIFIED;
  }
  return merged;
}

async function* parseTrack(track: Track): AsyncGenerator<ParserEvent> {
  const parser = (await loadCodec(track.codec)).createParser(track.options);
  try {
    for await (const packet of track.packets) {
      if ("data" in packet) yield* parser.push(packet.data);
      else yield packet;
    }
  } catch (error) {
    // The pictures before the fault are still shown.
    if (error instanceof PelpipeError) yield* parser.flush();
    throw error;
  }
  yield* parser.flush();
}

export function trackInput(track: Track): Input {
  return {
    codec: track.codec,
    stages: [],
    async *records(): AsyncGenerator<ParserEvent> {
      // Notices wait for the first picture: if none comes, they are the reason, and one line says it all.
      let early: NoticeRecord[] | undefined = [];
      for await (const event of parseTrack(track)) {
        if (event.type === "notice" && early) {
          if (!early.some(({ message }) => message === event.message) && early.length < 8) early.push(event);
          continue;
        }
        if (event.type === "coded") {
          event.header.presentation = mergePresentation(event.header.presentation, track.presentation);
          yield* early ?? [];
          early = undefined;
        }
        yield event;
      }
      if (!early) return;
      const reason = early.find((notice) => notice.damage) ?? early.at(-1);
      throw damaged(`it holds no picture that can be decoded${reason ? `: ${reason.message}` : ""}`);
    },
  };
}
