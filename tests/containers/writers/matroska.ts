/** Writes Matroska files, with a cluster and a cue for each frame that is flagged as a key frame. */

import { ID } from "../../../pipeline/containers/matroska/ebml.ts";
import { be, bytes } from "./clip.ts";

const idOf = (name) => be(Math.ceil(Math.log2(ID[name]) / 8), ID[name]);

export function element(name, ...content) {
  const body = bytes(content);
  return bytes(idOf(name), be(4, 2 ** 28 + body.length), body);
}

export const uint = (name, value) => element(name, be(4, value));

export function trackEntry(clip, { number = 1, tag = clip.tags.matroska, record = clip.record, video, track } = {}) {
  return element(
    "TrackEntry",
    [uint("TrackNumber", number), uint("TrackType", 1), element("CodecID", tag)],
    record && element("CodecPrivate", record),
    element("Video", uint("PixelWidth", clip.size[0]), uint("PixelHeight", clip.size[1]), video),
    track,
  );
}

export function writeMatroska(clip, options = {}) {
  const { timeOf = (slot) => 40 * slot, isLive, otherTracks, inCluster, pack = (data) => [0, data] } = options;
  const open = (name, ...content) => isLive ? bytes(idOf(name), 0xff, content) : element(name, content);
  const groups = [];
  for (const sample of clip.samples) {
    if (sample.isKey || groups.length === 0) groups.push([]);
    groups.at(-1).push(sample);
  }
  const clusters = groups.map((group) => {
    const time = timeOf(group[0].slot);
    const blocks = group.map(({ data, slot, alpha }) => {
      const block = [0x81, be(2, timeOf(slot) - time), pack(data)];
      const addition = element("BlockAdditions", element("BlockMore", element("BlockAdditional", alpha)));
      return alpha ? element("BlockGroup", element("Block", block), addition) : element("SimpleBlock", block);
    });
    return open("Cluster", uint("Timestamp", time), inCluster, blocks);
  });
  const seekHead = (at) => element("SeekHead", element("Seek", uint("SeekID", ID.Cues), uint("SeekPosition", at)));
  const tracks = element("Tracks", otherTracks, trackEntry(clip, options));
  let position = seekHead(0).length + tracks.length;
  const cues = groups.map(([{ slot }], i) => {
    const place = [
      uint("CueTrack", 1),
      uint("CueClusterPosition", (position += clusters[i].length) - clusters[i].length),
    ];
    return element("CuePoint", uint("CueTime", timeOf(slot)), element("CueTrackPositions", place));
  });
  const content = isLive ? [tracks, clusters] : [seekHead(position), tracks, clusters, element("Cues", cues)];
  return bytes(element("EBML"), open("Segment", content));
}
