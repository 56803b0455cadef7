/** A video track, and how it becomes pictures. */

import type { NoticeRecord, ParserEvent, ParserOptions } from "../../codecs/common/codec.ts";
import type { Presentation } from "../../codecs/common/format.ts";
import type { Packet } from "../../codecs/common/packet.ts";
import { loadCodec } from "../../codecs/mod.ts";
import { PacketParser } from "../engine/packet_parser.ts";
import type { Input } from "../engine/records.ts";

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
