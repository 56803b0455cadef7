/** Turns a decoded frame into a `VideoFrame`. */

import { type Frame, padChroma } from "../../codecs/common/frame.ts";
import { bytesOf, totalLength } from "../../runtime/bytes.ts";
import { unsupported } from "../../runtime/errors.ts";
import { parseRotation } from "./idl.ts";
import { COLOUR_NAMES } from "./pixel_formats.ts";
import type { VideoColorSpaceInit, VideoDecoderConfig } from "./types.ts";
import { OwnFrame, VideoFrame } from "./video_frame.ts";

const MAX_DEPTH = 12;

/** WebCodecs has no 4:4:0. Repeating rows loses nothing. */
function withFullChroma(frame: Frame): Frame {
  const { width, height, planes: [luma, ...chroma] } = frame;
  const repeated = chroma.map((plane) => {
    const full = luma.slice();
    for (let y = 0; y < height; y++) full.set(plane.subarray((y >> 1) * width, ((y >> 1) + 1) * width), y * width);
    return full;
  });
  return { ...frame, chroma: "444", planes: [luma, ...repeated] };
}

/** A stream that states no colours gets the default, BT.709. */
function colourSpaceOf({ presentation }: Frame): VideoColorSpaceInit {
  const nameOf = (key: keyof typeof COLOUR_NAMES): string => COLOUR_NAMES[key][presentation[key]] ?? "bt709";
  return {
    primaries: nameOf("primaries"),
    transfer: nameOf("transfer"),
    matrix: nameOf("matrix"),
    fullRange: presentation.fullRange,
  };
}

/** One side grows to give the aspect. */
function displaySize({ width, height, presentation }: Frame, config: VideoDecoderConfig): number[] {
  const [sampleX, sampleY] = presentation.sampleAspect ?? [1, 1];
  const { displayAspectWidth: across = width * sampleX, displayAspectHeight: down = height * sampleY } = config;
  const size = [
    Math.max(width, Math.round(height * across / down)),
    Math.max(height, Math.round(width * down / across)),
  ];
  return parseRotation(config.rotation) % 180 ? size.reverse() : size;
}

export function toVideoFrame(
  decoded: Frame,
  timestamp: number,
  duration: number | null,
  config: VideoDecoderConfig,
): VideoFrame {
  const { width, height, chroma, bitDepth, planes } = decoded.chroma === "440"
    ? withFullChroma(decoded)
    : padChroma(decoded);
  if (bitDepth > MAX_DEPTH) throw unsupported(`a VideoFrame of ${bitDepth} bits`);
  const data = new Uint8Array(totalLength(planes.map(bytesOf)));
  planes.reduce((at, plane) => (data.set(bytesOf(plane), at), at + plane.byteLength), 0);
  // 9 and 11 bits have no format, and are shifted up.
  if (bitDepth % 2) new Uint16Array(data.buffer).forEach((sample, i, samples) => samples[i] = sample << 1);
  const [displayWidth, displayHeight] = displaySize(decoded, config);
  const init = {
    format: `I${chroma}${bitDepth > 8 ? `P${bitDepth + bitDepth % 2}` : ""}`,
    ...{
      codedWidth: width,
      codedHeight: height,
      displayWidth,
      displayHeight,
      timestamp,
      duration: duration ?? undefined,
    },
    ...{ colorSpace: config.colorSpace ?? colourSpaceOf(decoded), rotation: config.rotation, flip: config.flip },
    transfer: [data.buffer],
  };
  try {
    return new VideoFrame(data, init);
  } catch {
    // Some browsers have no frames of more than 8 bits.
    return new OwnFrame(data, init);
  }
}
