/** Recognises an input by its content and opens it. */

import type { Packet } from "../codecs/common/packet.ts";
import { CODECS } from "../codecs/mod.ts";
import type { ByteReader } from "../runtime/byte_reader.ts";
import { startsWithText } from "../runtime/bytes.ts";
import { damaged, PelpipeError } from "../runtime/errors.ts";
import { sniffContainer } from "./containers/container_kinds.ts";
import { foreignFormat, unknownFormat } from "./containers/refusals.ts";
import { type Track, trackInput } from "./containers/track.ts";
import type { BufferLender, Input, InputRecord, StreamRecord } from "./engine/records.ts";
import { startsWithMagic } from "./wire/layout.ts";

/** Enough to recognise every container. */
const CONTAINER_PROBE_BYTES = 1024;
/** A bare stream that starts in the middle may run a long way before its parameter sets come round. */
const STREAM_PROBE_BYTES = [CONTAINER_PROBE_BYTES, 2 ** 16, 2 ** 20, 2 ** 24];

export interface OpenInput extends Input {
  /** Releases what opening took. The reader's source stays the caller's to close. */
  close(): void;
}

async function openRecords(reader: ByteReader): Promise<Input> {
  const { RecordDecoder } = await import("./wire/decoder.ts");
  const decoder = new RecordDecoder(reader);
  const { codec, stages, keepSections } = await decoder.next() as StreamRecord;
  return {
    codec,
    stages,
    keepSections,
    async *records(lend?: BufferLender): AsyncGenerator<InputRecord> {
      for (let record; (record = await decoder.next(lend));) yield record as InputRecord;
    },
  };
}

async function* packetsOf(reader: ByteReader): AsyncGenerator<Packet> {
  for await (const data of reader.chunks()) yield { data };
}

async function openBareStream(reader: ByteReader): Promise<Track> {
  for (const probeBytes of STREAM_PROBE_BYTES) {
    const head = await reader.peek(probeBytes);
    const scores = CODECS.map((entry) => entry.streamScore?.(head) ?? 0);
    const best = Math.max(...scores);
    if (best > 0) {
      const codec = CODECS[scores.indexOf(best)].name;
      return { codec, options: { framing: "stream" }, presentation: {}, packets: packetsOf(reader) };
    }
    if (head.length < probeBytes) break;
  }
  throw unknownFormat(await reader.peek(CONTAINER_PROBE_BYTES));
}

/** @param track Which video track of a container, from 0. */
export async function openInput(reader: ByteReader, track = 0): Promise<OpenInput> {
  const close = (): void => {};
  const magic = await reader.peek(16);
  if (magic.length === 0) throw damaged("the input is empty");
  const refusal = foreignFormat(magic);
  if (refusal) throw refusal;
  const isRecords = startsWithMagic(magic);
  const container = isRecords ? undefined : sniffContainer(await reader.peek(CONTAINER_PROBE_BYTES));
  if (container) {
    const opened = await (await import("./containers/container.ts")).openContainer(reader, container, track);
    return { ...trackInput(opened.track), close: opened.close };
  }
  if (track > 0) throw new PelpipeError("usage", `there is no video track ${track}: it has 1, numbered from 0`);
  if (isRecords) return { ...await openRecords(reader), close };
  if (startsWithText(magic, "DKIF")) {
    return { ...trackInput(await (await import("./containers/ivf.ts")).openIvf(reader)), close };
  }
  return { ...trackInput(await openBareStream(reader)), close };
}
