/** Supplies the packets of an MPEG-TS file or pipe to mediabunny. */

import type { ByteReader } from "../../runtime/byte_reader.ts";
import { concatBytes } from "../../runtime/bytes.ts";
import { type ContainerBytes, rangeSource, readRange, sequentialSource } from "./container_bytes.ts";
import { CUT_SHORT } from "./structure_walker.ts";
import { ContinuityChecker } from "./ts_continuity.ts";
import { PacketAligner, type PacketGrid, TS_PACKET_BYTES, WITNESSES } from "./ts_packets.ts";

async function* alignedChunks(reader: ByteReader, aligner: PacketAligner): AsyncGenerator<Uint8Array> {
  const { slotBytes } = aligner;
  let window: Uint8Array = new Uint8Array();
  let start = 0;
  for await (const chunk of reader.chunks()) {
    window = concatBytes([window, chunk]);
    const count = Math.floor((window.length - start) / slotBytes) - (WITNESSES + 1);
    if (count <= 0) continue;
    yield aligner.packets(window, start, count);
    const end = start + count * slotBytes;
    start = Math.min(end, WITNESSES * slotBytes);
    window = window.subarray(end - start);
  }
  yield aligner.packets(window, start, Math.ceil((window.length - start) / slotBytes));
}

export function openTransportStream(reader: ByteReader, grid: PacketGrid): ContainerBytes {
  const aligner = new PacketAligner(grid);
  const continuity = new ContinuityChecker();
  const { slotBytes } = grid;
  const { seekable } = reader.source;
  const read = (start: number, end: number): Uint8Array => {
    const [first, last] = [Math.floor(start / TS_PACKET_BYTES), Math.ceil(end / TS_PACKET_BYTES)];
    const from = Math.max(0, first - WITNESSES) * slotBytes;
    reader.position = Math.min(seekable!.size, (last + WITNESSES + 1) * slotBytes);
    const packets = aligner.packets(
      readRange(seekable!, from, reader.position),
      first * slotBytes - from,
      last - first,
    );
    continuity.observe(packets, first);
    return packets.subarray(start - first * TS_PACKET_BYTES, end - first * TS_PACKET_BYTES);
  };
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const packets of alignedChunks(reader, aligner)) {
      continuity.observe(packets);
      yield packets;
    }
  }
  return {
    source: seekable
      ? rangeSource(Math.ceil(seekable.size / slotBytes) * TS_PACKET_BYTES, read)
      : sequentialSource(chunks()),
    findLoss(): Promise<string | undefined> {
      if (aligner.hasLostSync) return Promise.resolve("bytes of the transport stream are lost");
      if (continuity.hasLostVideo) return Promise.resolve("video packets of the transport stream are lost");
      return Promise.resolve(aligner.isCutShort ? CUT_SHORT : undefined);
    },
    close(): void {},
  };
}
