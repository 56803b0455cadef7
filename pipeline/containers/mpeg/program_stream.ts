/** Reads the video of an MPEG program stream (ITU-T H.222.0, 2.5), as surveillance recorders write it. */

import type { ByteReader } from "../../../runtime/byte_reader.ts";
import { concatBytes } from "../../../runtime/bytes.ts";
import { unsupported } from "../../../runtime/errors.ts";
import { Fields } from "../fields.ts";
import { withMeasuredRate } from "../frame_rate.ts";
import { encryptedTrack, noSuchTrack, noVideo } from "../refusals.ts";
import { skipTo } from "../resync.ts";
import { CUT_SHORT, damageNotice, type Packets, type Track } from "../track.ts";
import {
  isCodec,
  isVideoId,
  PES_PREFIX_BYTES,
  PES_TICK,
  PesClock,
  readPesHeader,
  sniff,
  startsPes,
  type Verdict,
  weigh,
} from "./pes.ts";
import { packHeaderBytes } from "./sniff.ts";

const CODES = { end: 0xb9, pack: 0xba, map: 0xbc };
const PACK = "\0\0\x01\xba";
/** Recorders put a header of their own before each recording. That is too short to have held a picture. */
const MAX_VENDOR_BYTES = 64;
const MAX_SURVEY_BYTES = 2 ** 24;

/** Gives the packets, each with its start code, and a message for each loss. */
async function* readPesPackets(reader: ByteReader): AsyncGenerator<Uint8Array | string> {
  for (let prefix; (prefix = await reader.peek(PES_PREFIX_BYTES)).length >= 4;) {
    const code = startsPes(prefix) ? prefix[3] : 0;
    if (code === CODES.end) await reader.skip(4);
    else if (code === CODES.pack) await reader.skip(packHeaderBytes(await reader.peek(14)));
    else if (code > CODES.pack) {
      const length = PES_PREFIX_BYTES + (prefix[4] << 8 | prefix[5]);
      const packet = await reader.read(length);
      if (packet.length < length) return yield* isVideoId(code) ? [packet, CUT_SHORT] : [CUT_SHORT];
      yield packet;
    } else {
      const start = reader.position;
      if (!await skipTo(reader, [PACK])) return;
      if (reader.position - start > MAX_VENDOR_BYTES) yield `the program stream is damaged at byte ${start}`;
    }
  }
}

/** The stream_type that a program stream map gives a stream (2.5.4.1). */
function mappedType(map: Uint8Array | undefined, streamId: number): number | undefined {
  const fields = new Fields(map ?? new Uint8Array()).skip(PES_PREFIX_BYTES + 2);
  fields.bytes(fields.uint(2));
  for (const list = new Fields(fields.bytes(fields.uint(2))); list.remaining >= 4; list.bytes(list.uint(2))) {
    const [type, id] = [list.uint(1), list.uint(1)];
    if (id === streamId) return type;
  }
}

export async function openProgramStream(reader: ByteReader, start: number, wanted = 0): Promise<Track> {
  await reader.skip(start);
  const rest = readPesPackets(reader);
  const early: (Uint8Array | string)[] = [];
  const videoIds = new Set<number>();
  let map: Uint8Array | undefined, verdict: Verdict, streamId = 0, hasAudio = false;
  let tail: Uint8Array = new Uint8Array();
  for (let next; !verdict && reader.position < MAX_SURVEY_BYTES && !(next = await rest.next()).done;) {
    const packet = next.value;
    early.push(packet);
    if (typeof packet === "string") continue;
    hasAudio ||= packet[3] >> 5 === 6;
    if (packet[3] === CODES.map) map = packet;
    if (!isVideoId(packet[3]) || [...videoIds.add(packet[3])][wanted] !== packet[3]) continue;
    streamId = packet[3];
    const { length, isScrambled } = readPesHeader(packet);
    if (isScrambled) throw encryptedTrack("scrambled");
    // Each parameter set may have a packet of its own.
    tail = concatBytes([tail.subarray(-1024), packet.subarray(length)]);
    verdict = weigh(sniff(tail), mappedType(map, streamId));
  }
  if (!streamId) throw videoIds.size > 0 ? noSuchTrack(wanted, videoIds.size) : noVideo(hasAudio);
  if (!isCodec(verdict)) throw verdict ?? unsupported("the unnamed codec of this program stream");

  const clock = new PesClock();
  const packets = (async function* (): Packets {
    for (let packet; (packet = early.shift() ?? (await rest.next()).value);) {
      if (typeof packet === "string") yield damageNotice(packet);
      if (typeof packet === "string" || packet[3] !== streamId) continue;
      const { length, pts, isScrambled } = readPesHeader(packet);
      if (isScrambled) yield damageNotice("part of the video is scrambled");
      else if (length < packet.length) yield { data: packet.subarray(length), timestamp: clock.seconds(pts) };
    }
  })();
  const track: Track = { codec: verdict.name, options: { framing: "stream" }, presentation: {}, packets };
  return await withMeasuredRate(track, reader, PES_TICK);
}
