/** Writes MPEG transport and program streams. A transport stream is a list of packets, for tests to edit. */

import { be, bytes, withStartCodes } from "./clip.ts";

const PAYLOAD_BYTES = 184;

function stamp(ticks) {
  ticks %= 2 ** 33;
  return [
    0x21 | Math.floor(ticks / 2 ** 30) << 1,
    be(2, Math.floor(ticks / 2 ** 15) % 2 ** 15 * 2 + 1, ticks % 2 ** 15 * 2 + 1),
  ];
}

export function pes(data, ticks, streamId = 0xe0) {
  const body = bytes(0x80, ticks === undefined ? [0, 0] : [0x80, 5, stamp(ticks)], data);
  return bytes("\0\0\x01", streamId, be(2, body.length > 0xffff ? 0 : body.length), body);
}

function section(tableId, number, ...content) {
  const body = bytes(be(2, number), 0xc1, 0, 0, content);
  const head = bytes(tableId, be(2, 0xb000 + body.length + 4), body);
  let crc = -1;
  for (let bit = 0; bit < 8 * head.length; bit++) {
    crc = crc << 1 ^ ((crc >>> 31 ^ head[bit >> 3] >> (7 - bit % 8) & 1) * 0x04c11db7);
  }
  return bytes(0, head, be(4, crc));
}

/** Cuts payloads into packets, and counts those of each PID. */
function packetiser() {
  const counters = new Map();
  return (pid, payload) =>
    Array.from({ length: Math.ceil(payload.length / PAYLOAD_BYTES) }, (_, i) => {
      const part = payload.subarray(i * PAYLOAD_BYTES, (i + 1) * PAYLOAD_BYTES);
      const spare = PAYLOAD_BYTES - part.length;
      const counter = counters.set(pid, (counters.get(pid) ?? -1) + 1).get(pid) & 15;
      const stuffing = spare > 0 && [spare - 1, spare > 1 && [0, new Uint8Array(spare - 2).fill(0xff)]];
      return bytes(0x47, be(2, (i === 0 ? 0x4000 : 0) + pid), (spare > 0 ? 0x30 : 0x10) + counter, stuffing, part);
    });
}

/** @param programs For each, its streams as [type, PID]. */
export function tables(cut, programs, descriptorBytes = 0) {
  const association = section(0, 1, programs.map((_, i) => be(2, i + 1, 0xf000 + i)));
  const descriptors = [be(2, 0xe100, 0xf000 + descriptorBytes), new Uint8Array(descriptorBytes)];
  const maps = programs.map((streams, i) =>
    cut(0x1000 + i, section(2, i + 1, descriptors, streams.map(([type, pid]) => [type, be(2, 0xe000 + pid, 0xf000)])))
  );
  return [...cut(0, association), ...maps.flat()];
}

export function tsPackets(clip, options = {}) {
  const { pid = 256, programs = [[[clip.streamType, pid]]], timeOf = (slot) => 40 * slot, after } = options;
  const cut = packetiser();
  const video = withStartCodes(clip).samples.flatMap(({ data, slot }, i) => {
    const time = timeOf(slot);
    return [...cut(pid, pes(data, time === undefined ? time : 90 * time)), ...after?.(cut, i) ?? []];
  });
  return [...programs.length > 0 ? tables(cut, programs, options.descriptorBytes) : [], ...video];
}

export const writeTransportStream = (clip, options) => bytes(tsPackets(clip, options));

export function writeProgramStream(clip, { timeOf = (slot) => 40 * slot, pesBytes = 200 } = {}) {
  const pack = "\0\0\x01\xba\x44\0\x04\0\x04\x01\0\x03\xc3\xf8";
  return bytes(
    withStartCodes(clip).samples.map(({ data, slot }) => [
      pack,
      pes("\0\0\x01\xe0 in audio", 0, 0xc0),
      Array.from(
        { length: Math.ceil(data.length / pesBytes) },
        (_, i) => pes(data.subarray(i * pesBytes, (i + 1) * pesBytes), i === 0 ? 90 * timeOf(slot) : undefined),
      ),
    ]),
  );
}
