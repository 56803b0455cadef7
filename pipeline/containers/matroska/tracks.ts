/** Reads what the Tracks element says about a video track (RFC 9559, 5.1.4). */

import type { Presentation } from "../../../codecs/common/format.ts";
import { type CodecEntry, codecTagged } from "../../../codecs/mod.ts";
import { readBitmapHeader } from "../bitmap_header.ts";
import {
  aspectFromDisplaySize,
  clockwise,
  followedBy,
  orientationOf,
  SWAP_LEFT_RIGHT,
  UPRIGHT,
  validCrop,
} from "../geometry.ts";
import { chooseTrack, encryptedTrack, unsupportedCodec } from "../refusals.ts";
import type { Track } from "../track.ts";
import { type Encoding, readEncodings, undo } from "./compression.ts";
import type { Master } from "./ebml.ts";

const TRACK_TYPES = { video: 1, audio: 2 };
const FULL_RANGE = 2;

export interface VideoTrack extends Pick<Track, "presentation" | "rounding" | "hasAlpha"> {
  number: number;
  codec: CodecEntry;
  description?: Uint8Array;
  size: [number, number];
  /** In seconds. */
  frameDuration?: number;
  /** What was done to each frame. */
  encodings: Encoding[];
}

function readCodec(entry: Master, record = entry.bytes("CodecPrivate")): { tag: string; description?: Uint8Array } {
  const tag = entry.text("CodecID");
  return tag === "V_MS/VFW/FOURCC" && record ? readBitmapHeader(record) : { tag, description: record };
}

function readLook(video: Master, size: [number, number]): Pick<Track, "presentation" | "rounding"> {
  const [left, top, right, bottom] = (["Left", "Top", "Right", "Bottom"] as const)
    .map((side) => video.uint(`PixelCrop${side}`) ?? 0);
  const crop = validCrop({ left, top, right, bottom }, size);
  const shown = crop ? [size[0] - left - right, size[1] - top - bottom] : size;
  const displaySize = [video.uint("DisplayWidth") ?? shown[0], video.uint("DisplayHeight") ?? shown[1]];
  const { sampleAspect, rounding } = aspectFromDisplaySize(shown, displaySize);
  const colour = video.child("Colour");
  const code = (value: number | undefined): number | undefined => value && value & 0xff;
  const presentation: Partial<Presentation> = {
    ...{ sampleAspect, crop },
    fullRange: colour.uint("Range") === FULL_RANGE,
    matrix: code(colour.uint("MatrixCoefficients")),
    primaries: code(colour.uint("Primaries")),
    transfer: code(colour.uint("TransferCharacteristics")),
  };
  const projection = video.child("Projection");
  if (!projection.uint("ProjectionType")) {
    // Roll is counter-clockwise, and a yaw of half a turn shows the picture from behind.
    const flip = Math.abs(projection.float("ProjectionPoseYaw")) === 180 ? SWAP_LEFT_RIGHT : UPRIGHT;
    Object.assign(presentation, orientationOf(followedBy(flip, clockwise(-projection.float("ProjectionPoseRoll")))));
  }
  return { presentation, rounding: { sampleAspect: rounding } };
}

export async function chooseVideo(tracks: Master, wanted: number | undefined): Promise<VideoTrack> {
  const ofType = (type: number): Master[] =>
    tracks.children("TrackEntry").filter((entry) => entry.uint("TrackType") === type);
  const isDecodable = (entry: Master): number => Number(codecTagged(readCodec(entry).tag) !== undefined);
  const entry = chooseTrack(ofType(TRACK_TYPES.video), wanted, ofType(TRACK_TYPES.audio).length > 0, isDecodable);
  const encodings = readEncodings(entry.child("ContentEncodings"));
  if (!encodings) throw encryptedTrack();
  const record = entry.bytes("CodecPrivate");
  const { tag, description } = readCodec(entry, record && await undo(encodings.ofRecord, record));
  const codec = codecTagged(tag);
  if (!codec) throw unsupportedCodec(tag);
  const video = entry.child("Video");
  const size: [number, number] = [video.uint("PixelWidth") ?? 0, video.uint("PixelHeight") ?? 0];
  return {
    ...{ codec, size, ...readLook(video, size) },
    number: entry.uint("TrackNumber") ?? 0,
    description: codec.configurationBox ? description : undefined,
    frameDuration: (entry.uint("DefaultDuration") ?? 0) / 1e9 || undefined,
    hasAlpha: video.uint("AlphaMode") === 1,
    encodings: encodings.ofFrames,
  };
}
