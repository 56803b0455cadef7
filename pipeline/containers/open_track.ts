/** Recognises a container by its content and opens a video track. Only the reader that is needed is loaded. */

import { sniffCodec } from "../../codecs/mod.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { startsWithText, textOf } from "../../runtime/bytes.ts";
import { damaged } from "../../runtime/errors.ts";
import { findPack, findPacketGrid } from "./mpeg/sniff.ts";
import { foreignFormat, noSuchTrack, unknownFormat } from "./refusals.ts";
import type { Packets, Track } from "./track.ts";

export const MAGIC_BYTES = 12;
/** A stream that starts in the middle may run a long way before its parameter sets come round. */
const MAX_PROBE_BYTES = 2 ** 24;
/** Up to here each new byte of a pipe is looked at; beyond, only each doubling. */
const EAGER_PROBE_BYTES = 2 ** 12;
const TS_WITNESSES = { usual: 5, tiny: 3 };

async function* packetsOf(reader: ByteReader): Packets {
  for await (const data of reader.chunks()) yield { data };
}

/** The formats that have no header: transport and program streams, and a codec's bare stream. */
async function openHeaderless(reader: ByteReader, wanted: number | undefined): Promise<Track> {
  for (let needed = 1;;) {
    const head = await reader.arrived(needed);
    const isAll = head.length < needed || head.length >= MAX_PROBE_BYTES;
    const isTiny = isAll && head.length < 1024;
    const grid = findPacketGrid(head, isTiny ? TS_WITNESSES.tiny : TS_WITNESSES.usual);
    if (grid) return await (await import("./mpeg/transport_stream.ts")).openTransportStream(reader, grid, wanted);
    const pack = findPack(head);
    if (pack >= 0) return await (await import("./mpeg/program_stream.ts")).openProgramStream(reader, pack, wanted);
    // Parameter sets show through a container's packets too, so these get the time to show themselves.
    const startsBare = ["\0\0\x01", "\0\0\0\x01"].some((code) => startsWithText(head, code)) && head[3] !== 0xba;
    const codec = sniffCodec(startsBare || isAll ? head : head.subarray(0, Math.max(0, head.length - 2048)));
    if (codec && wanted) throw noSuchTrack(wanted, 1);
    if (codec) {
      return { codec: codec.name, options: { framing: "stream" }, presentation: {}, packets: packetsOf(reader) };
    }
    if (isAll) throw unknownFormat(head);
    needed = head.length < EAGER_PROBE_BYTES ? head.length + 1 : Math.min(2 * head.length, MAX_PROBE_BYTES);
  }
}

type Opener = (reader: ByteReader, wanted?: number) => Promise<Track>;

/** The containers that have a header, by its first bytes. */
const HEADERS: [RegExp, () => Promise<Opener>][] = [
  [/^DKIF/, async () => (await import("./ivf.ts")).openIvf],
  [
    /^.{4}([fs]typ|moo[vf]|mdat|sidx|free|skip|wide|pnot|uuid|meta)/s,
    async () => (await import("./mp4/reader.ts")).openMp4,
  ],
  [/^\cZ\x45\xdf\xa3/, async () => (await import("./matroska/reader.ts")).openMatroska],
  [/^RIFF.{4}AVI /s, async () => (await import("./avi.ts")).openAvi],
  [/^FLV\cA/, async () => (await import("./flv.ts")).openFlv],
];

export function hasContainerHeader(head: Uint8Array): boolean {
  return HEADERS.some(([magic]) => magic.test(textOf(head)));
}

/** @param wanted Which video track, from 0. By default the first that is neither cover art nor in a foreign codec. */
export async function openTrack(reader: ByteReader, wanted?: number): Promise<Track> {
  const head = await reader.peek(MAGIC_BYTES);
  if (head.length === 0) throw damaged("the input is empty");
  const refusal = foreignFormat(head);
  if (refusal) throw refusal;
  const open = await HEADERS.find(([magic]) => magic.test(textOf(head)))?.[1]() ?? openHeaderless;
  return await open(reader, wanted);
}
