/** Seeded ways to spoil bytes and records. */

import { copyRecord, type PipeRecord } from "../../pipeline/engine/records.ts";
import { concatBytes, wordsOf } from "../../runtime/bytes.ts";
import type { Random } from "../random.ts";

const EDGE_BYTES = [0, 1, 3, 0x7f, 0x80, 0xff];
const EDGE_NUMBERS = [-1, 0, 1, 4, 7, 8, 16, 31, 64, 255, 256, 1024, 0x7fff, 0x8000, 0xffff, 2 ** 31 - 1, -(2 ** 31)];
/** Headers are a small part of a stream and hold most of its ways to go wrong. */
const HEADER_BYTES = 24;
const FILE_HEADER_BYTES = 160;
const IVF = { magic: "DKIF", headerBytes: 32, frameHeaderBytes: 12 };

/** Where the NAL units or IVF frames of a file start. */
function unitStarts(bytes: Uint8Array): number[] {
  const starts = [0];
  if (String.fromCharCode(...bytes.subarray(0, 4)) === IVF.magic) {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    for (let at = IVF.headerBytes; at + 4 <= bytes.length; at += IVF.frameHeaderBytes + view.getUint32(at, true)) {
      starts.push(at);
    }
  } else {
    for (let at = 1; at + 2 < bytes.length; at++) {
      if (!bytes[at] && !bytes[at + 1] && bytes[at + 2] === 1) starts.push(at);
    }
  }
  return starts;
}

/** @param donor Another file of the same kind, to take pieces from. */
function mutateBytesOnce(bytes: Uint8Array, donor: Uint8Array, random: Random): Uint8Array {
  const starts = unitStarts(bytes);
  const index = random.integer(0, starts.length - 1);
  const [start, end] = [starts[index], starts[index + 1] ?? bytes.length];
  const at = Math.min(
    bytes.length,
    random.pick([
      start + random.integer(0, HEADER_BYTES),
      start + random.integer(0, HEADER_BYTES),
      random.integer(0, FILE_HEADER_BYTES),
      random.integer(0, bytes.length),
    ]),
  );
  const splice = (from: number, to: number, piece: ArrayLike<number> = []): Uint8Array =>
    concatBytes([bytes.subarray(0, from), Uint8Array.from(piece), bytes.subarray(to)]);
  const flipBit = (): Uint8Array => splice(at, at + 1, [bytes[at] ^ (1 << random.integer(0, 7))]);
  const span = random.integer(1, 32);
  return random.pick([
    ...Array(8).fill(flipBit),
    () => splice(at, at + 1, [random.pick(EDGE_BYTES)]),
    () => splice(at, at + span, random.bytes(span)),
    () => splice(at, at + span, Array(span).fill(random.pick(EDGE_BYTES))),
    () => splice(at, at + span),
    () => splice(at, at, random.bytes(span)),
    () => splice(random.integer(0, bytes.length), bytes.length),
    () => splice(start, end),
    () => insertAt(random.pick(starts), bytes.subarray(start, end)),
    () => {
      const others = unitStarts(donor);
      const from = random.integer(0, others.length - 1);
      return insertAt(start, donor.subarray(others[from], others[from + random.integer(1, 5)]));
    },
  ])();

  function insertAt(place: number, piece: Uint8Array): Uint8Array {
    return splice(place, place, piece);
  }
}

export function mutateBytes(bytes: Uint8Array, donor: Uint8Array, random: Random): Uint8Array {
  for (let count = random.pick([1, 1, 2, 3, 8]); count > 0; count--) bytes = mutateBytesOnce(bytes, donor, random);
  return bytes;
}

function mutateSection(section: Uint8Array, random: Random): Uint8Array {
  const words = wordsOf(section);
  const at = random.integer(0, words.length - 1);
  const byte = random.integer(0, section.length - 1);
  if (random.chance(0.08)) return section.slice(0, random.chance(0.5) ? 4 * Math.max(0, at) : Math.max(0, byte));
  if (random.chance(0.03)) return concatBytes([section, random.bytes(4 * random.integer(1, 16))]);
  random.pick([
    () => words[at] ^= 1 << random.integer(0, 31),
    () => words[at] ^= 1 << random.integer(0, 31),
    () => words[at] += random.pick([-8, -4, -1, 1, 4, 8]) << random.pick([0, 8, 16, 24]),
    () => words[at] = random.pick(EDGE_NUMBERS),
    () => words[at] = random.pick([...words.subarray(0, 4096)]),
    () => section[byte] = random.integer(0, 255),
    () => section.fill(random.pick(EDGE_BYTES), byte, byte + random.integer(1, 256)),
  ])();
  return section;
}

/** Changes one value somewhere inside a JSON object. */
function mutateJson(object: unknown, random: Random): void {
  // An earlier mutation may have put a plain value in its place.
  if (typeof object !== "object" || object === null) return;
  const fields = object as Record<string, unknown>;
  const key = random.pick(Object.keys(fields).filter((name) => name !== "sections" && name !== "type")) ?? "0";
  const value = fields[key];
  if (typeof value === "object" && value !== null && random.chance(0.9)) return mutateJson(value, random);
  if (random.chance(0.1)) fields[key] = random.pick([undefined, null, "top", [], {}, 1.5, true]);
  else if (typeof value === "number") {
    fields[key] = random.pick([value + 1, value - 1, value + 8, value - 8, 2 * value, random.pick(EDGE_NUMBERS)]);
  } else if (typeof value === "boolean") fields[key] = !value;
  else fields[key] = random.pick(["400", "420", "422", "440", "444", "top", "bottom", "hevc", "vp9", "h264", "av1", 0]);
}

/** The result still has valid checksums once it is encoded, so it reaches the checks behind them. */
export function mutateRecords(originals: readonly PipeRecord[], random: Random): PipeRecord[] {
  const records = originals.map(copyRecord);
  for (let count = random.pick([1, 1, 1, 2, 4]); count > 0; count--) {
    const index = random.integer(0, records.length - 1);
    const picture = random.pick(records.filter((record) => record.type === "picture"));
    const choice = random.fraction();
    if (choice < 0.04) records.splice(index, 1);
    else if (choice < 0.08) records.splice(random.integer(0, records.length), 0, records[index]);
    else if (choice < 0.14 || !picture) mutateJson(records[index], random);
    else if (choice < 0.17) Object(picture.header).field = random.pick(["top", "bottom", undefined] as const);
    else if (choice < 0.3) mutateJson(random.pick([picture.header, picture.header?.format]), random);
    else {
      const name = random.pick(Object.keys(picture.sections));
      if (random.chance(0.03)) delete picture.sections[name];
      else if (name) picture.sections[name] = mutateSection(picture.sections[name], random);
    }
  }
  return records;
}
