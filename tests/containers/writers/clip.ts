/** Coded samples for the writers beside this file to wrap, and the bytes that they build with. */

import { CODECS } from "../../../codecs/mod.ts";
import { readConfiguration as readAvc } from "../../../codecs/h264/headers/configuration.ts";
import { readConfiguration as readHevc } from "../../../codecs/hevc/headers/configuration.ts";
import { packetUnits } from "../../../codecs/common/nal/packet_units.ts";
import { openTrack } from "../../../pipeline/containers/open_track.ts";
import { ByteReader } from "../../../runtime/byte_reader.ts";
import { memorySource } from "../../../runtime/byte_source.ts";
import { concatBytes } from "../../../runtime/bytes.ts";
import { fixturePath } from "../../helpers/files.ts";
import { decodeAll, md5OfFrames, readBytes } from "../../helpers/streams.ts";

/** Joins bytes, arrays of them, single byte values, and text of one character a byte. */
export function bytes(...parts) {
  return concatBytes(
    parts.flat(Infinity).map((part) => {
      if (typeof part === "string") return Uint8Array.from(part, (character) => character.charCodeAt(0));
      return typeof part === "number" ? Uint8Array.of(part) : part || new Uint8Array();
    }),
  );
}

export const be = (size, ...values) =>
  bytes(values.map((value) => Array.from({ length: size }, (_, i) => Math.floor(value / 256 ** (size - 1 - i)) & 255)));
export const le = (size, ...values) => bytes(values.map((value) => be(size, value).reverse()));
export const zeros = (count) => new Uint8Array(count);

const TAGS = {
  h264: { mp4: "avc1", matroska: "V_MPEG4/ISO/AVC", fourcc: "H264" },
  hevc: { mp4: "hvc1", matroska: "V_MPEGH/ISO/HEVC", fourcc: "HEVC" },
  vp9: { mp4: "vp09", matroska: "V_VP9", fourcc: "VP90" },
  av1: { mp4: "av01", matroska: "V_AV1", fourcc: "AV01" },
};

/** The samples of a fixture. `slot` is a sample's place in display order. */
export async function readClip(folder, file) {
  const path = fixturePath(folder, file);
  const track = await openTrack(new ByteReader(memorySource(readBytes(path))));
  const packets = await Array.fromAsync(track.packets);
  const frames = await decodeAll(path);
  const keys = frames.filter(({ info }) => info.key).map(({ timestamp }) => timestamp);
  const times = packets.map(({ timestamp }) => timestamp).sort((a, b) => a - b);
  const { codec, options: { description: record } } = track;
  const { configurationBox, streamType } = CODECS.find(({ name }) => name === codec);
  return {
    ...{ file, codec, record, configurationBox, streamType, tags: TAGS[codec] },
    size: [frames[0].width, frames[0].height],
    sets: ({ h264: readAvc, hevc: readHevc })[codec]?.(record).parameterSets,
    samples: packets.map(({ data, timestamp }) => ({
      data,
      slot: times.indexOf(timestamp),
      isKey: keys.includes(timestamp),
      needsSets: keys.includes(timestamp),
    })),
    md5s: frames.map((frame) => md5OfFrames([frame])),
  };
}

/** The clip with each sample's NAL units, and the parameter sets before key frames, joined anew. */
export function rejoined(clip, join) {
  if (!clip.sets) return clip;
  const samples = clip.samples.map((sample) => {
    return { ...sample, data: bytes(join([...sample.needsSets ? clip.sets : [], ...packetUnits(sample.data, 4)])) };
  });
  return { ...clip, samples };
}

export const withStartCodes = (clip) => rejoined(clip, (units) => units.map((unit) => [be(4, 1), unit]));
export const withSetsInBand = (clip) => rejoined(clip, (units) => units.map((unit) => [be(4, unit.length), unit]));
