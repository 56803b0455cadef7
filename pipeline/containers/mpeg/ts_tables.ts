/** Follows the tables that list a transport stream's programs and their streams (ITU-T H.222.0, 2.4.4). */

import { concatBytes, sameBytes } from "../../../runtime/bytes.ts";
import { Fields } from "../fields.ts";
import { isVideoType } from "./pes.ts";
import type { TsPacket } from "./ts_packets.ts";

const PAT_PID = 0;
const TABLE_IDS = { association: 0, map: 2 };
const PREFIX_BYTES = 3;
const CRC_BYTES = 4;
const PID_MASK = 0x1fff;
const LENGTH_MASK = 0x0fff;

export interface ListedStream {
  pid: number;
  type: number;
}

/** Annex A: a section with its CRC leaves the register at zero. */
function isIntact(section: Uint8Array): boolean {
  let crc = -1;
  for (const byte of section) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc << 1 ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return crc === 0;
}

export class ProgramTables {
  /** Counts the changes. */
  version = 0;
  /** By program number, in the order of the association table. `streams` is absent until the map has come. */
  #programs = new Map<number, { pid: number; streams?: ListedStream[] }>();
  /** By PID: the start of a section, and the last whole one. */
  readonly #partial = new Map<number, Uint8Array>();
  readonly #latest = new Map<number, Uint8Array>();

  /** The video streams of each program; undefined for one whose map has not come. */
  get videos(): (ListedStream[] | undefined)[] {
    return [...this.#programs.values()].map(({ streams }) => streams?.filter(({ type }) => isVideoType(type)));
  }

  typeOf(pid: number): number | undefined {
    return [...this.#programs.values()].flatMap(({ streams }) => streams ?? []).find((one) => one.pid === pid)?.type;
  }

  add({ pid, opens, payload }: TsPacket): void {
    if (pid !== PAT_PID && !this.#partial.has(pid)) return;
    const partial = this.#partial.get(pid);
    const pointer = opens ? 1 + payload[0] : payload.length;
    if (partial?.length) this.#take(pid, concatBytes([partial, payload.subarray(Number(opens), pointer)]));
    if (opens) this.#take(pid, payload.subarray(pointer));
  }

  #take(pid: number, bytes: Uint8Array): void {
    while (bytes.length >= PREFIX_BYTES && bytes[0] !== 0xff) {
      const end = PREFIX_BYTES + ((bytes[1] << 8 | bytes[2]) & LENGTH_MASK);
      if (end > bytes.length) break;
      const section = bytes.subarray(0, end);
      bytes = bytes.subarray(end);
      // Some recorders never get the CRC right. Only a change must prove itself.
      const latest = this.#latest.get(pid);
      if (sameBytes(latest, section) || (latest && !isIntact(section))) continue;
      this.#latest.set(pid, section.slice());
      this.#read(pid, new Fields(section.subarray(0, -CRC_BYTES)));
    }
    this.#partial.set(pid, bytes[0] === 0xff ? new Uint8Array() : bytes);
  }

  #read(pid: number, fields: Fields): void {
    const [tableId, number] = [fields.uint(1), fields.skip(2).uint(2)];
    const [isCurrent, sectionNumber] = [fields.uint(1) & 1, fields.uint(1)];
    fields.skip(1);
    if (!isCurrent) return;
    this.version++;
    if (pid === PAT_PID && tableId === TABLE_IDS.association) {
      const earlier = this.#programs;
      if (sectionNumber === 0) this.#programs = new Map();
      while (fields.remaining >= 4) {
        const [program, mapPid] = [fields.uint(2), fields.uint(2) & PID_MASK];
        if (program === 0) continue; // The network's table.
        const known = earlier.get(program);
        this.#programs.set(program, known?.pid === mapPid ? known : { pid: mapPid });
        if (known?.pid === mapPid) continue;
        this.#partial.set(mapPid, new Uint8Array());
        this.#latest.delete(mapPid);
      }
    } else if (tableId === TABLE_IDS.map && this.#programs.has(number)) {
      const streams: ListedStream[] = this.#programs.get(number)!.streams = [];
      fields.skip(fields.skip(2).uint(2) & LENGTH_MASK);
      for (; fields.remaining >= 5; fields.bytes(fields.uint(2) & LENGTH_MASK)) {
        streams.push({ type: fields.uint(1), pid: fields.uint(2) & PID_MASK });
      }
    }
  }
}
