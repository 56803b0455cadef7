/** Reads the video of an MPEG transport stream, and follows it from one PID to another. */

import type { CodecEntry } from "../../../codecs/mod.ts";
import type { ByteReader } from "../../../runtime/byte_reader.ts";
import { withMeasuredRate } from "../frame_rate.ts";
import { codecChange } from "../refusals.ts";
import { damageNotice, type Packets, type Track } from "../track.ts";
import { codecOfType, PES_TICK } from "./pes.ts";
import type { PacketGrid } from "./sniff.ts";
import { readTsPackets, type TsPacket } from "./ts_packets.ts";
import { PayloadJoiner } from "./ts_payload.ts";
import { opensVideo, PATIENCE_PICTURES, Survey } from "./ts_survey.ts";
import { ProgramTables } from "./ts_tables.ts";

/** About 16 MiB. */
const MAX_HELD_PACKETS = 90_000;

/** Picks out the packets of one video, whose PID changes where a broadcast is switched or recordings are joined. */
class Follower {
  readonly joiner = new PayloadJoiner();
  readonly #tables = new ProgramTables();
  #version = 0;
  /** What the tables last said of the video: its type, and its place among all that they list. */
  #listing: { type: number; place: number } | undefined;
  /** PIDs that run beside this one, and so do not take over from it. */
  readonly #others = new Set<number>();
  #hasStarted = false;
  /** Video on a new PID since the last packet of this one, which no table has spoken for yet. */
  #heir: { pid: number; packets: TsPacket[]; pictures: number } | undefined;

  constructor(private pid: number, private readonly codec: CodecEntry) {}

  add(packet: TsPacket): void {
    if (packet.pid === this.pid) {
      if (this.#heir) this.#others.add(this.#heir.pid);
      [this.#heir, this.#hasStarted] = [undefined, true];
      return this.joiner.add(packet);
    }
    this.#tables.add(packet);
    if (this.#tables.version !== this.#version) this.#obeyTables();
    const opens = opensVideo(packet);
    if (opens && !this.#hasStarted) this.#others.add(packet.pid);
    if (opens && !this.#others.has(packet.pid)) this.#heir ??= { pid: packet.pid, packets: [], pictures: 0 };
    if (this.#heir?.pid !== packet.pid) return;
    this.#heir.pictures += Number(opens);
    if (this.#heir.packets.push(packet) > MAX_HELD_PACKETS || this.#heir.pictures > PATIENCE_PICTURES) this.end();
  }

  /** Stops waiting for the old PID. */
  end(): void {
    if (this.#heir) this.#moveTo(this.#heir.pid);
  }

  #obeyTables(): void {
    this.#version = this.#tables.version;
    const { videos } = this.#tables;
    const listed = videos.flatMap((streams) => streams ?? []);
    const place = listed.findIndex(({ pid }) => pid === this.pid);
    if (place < 0 && (!this.#listing || videos.includes(undefined))) return;
    const stream = listed[place] ?? listed[this.#listing!.place];
    if (!stream) return;
    if (stream.type !== (this.#listing ?? stream).type && codecOfType(stream.type) !== this.codec) throw codecChange();
    if (place >= 0) { for (const { pid } of listed) this.#others.add(pid); }
    this.#listing = { type: stream.type, place: listed.indexOf(stream) };
    if (stream.pid !== this.pid) this.#moveTo(stream.pid);
  }

  #moveTo(pid: number): void {
    const type = this.#tables.typeOf(pid);
    if (codecOfType(type) && codecOfType(type) !== this.codec && type !== this.#listing?.type) throw codecChange();
    if (this.#heir?.pid === pid) this.#heir.packets.forEach((packet) => this.joiner.add(packet));
    [this.pid, this.#heir] = [pid, undefined];
  }
}

async function* readPayloads(
  early: (TsPacket[] | string)[],
  batches: AsyncIterator<TsPacket[] | string>,
  follower: Follower,
): Packets {
  try {
    for (let batch; (batch = early.shift() ?? (await batches.next()).value);) {
      if (typeof batch === "string") yield damageNotice(batch);
      else for (const packet of batch) follower.add(packet);
      yield* follower.joiner.take();
    }
    follower.end();
  } catch (error) {
    yield* follower.joiner.take();
    throw error;
  }
  yield* follower.joiner.take();
}

export async function openTransportStream(reader: ByteReader, grid: PacketGrid, wanted?: number): Promise<Track> {
  await reader.skip(grid.start);
  const batches = readTsPackets(reader, grid.slotBytes);
  const survey = new Survey(wanted);
  const early: (TsPacket[] | string)[] = [];
  for (let next; !survey.isSettled && !(next = await batches.next()).done;) {
    early.push(next.value);
    if (typeof next.value !== "string") next.value.forEach((packet) => survey.add(packet));
  }
  const { pid, codec } = survey.choose();
  const packets = readPayloads(early, batches, new Follower(pid, codec));
  const track: Track = { codec: codec.name, options: { framing: "stream" }, presentation: {}, packets };
  return await withMeasuredRate(track, reader, PES_TICK);
}
