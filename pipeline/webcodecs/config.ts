/** Checks a `VideoDecoderConfig`, and finds its codec. */

import { checkPictureSize } from "../../codecs/common/limits.ts";
import { type CodecEntry, CODECS } from "../../codecs/mod.ts";
import { bufferBytes, wholeNumber } from "./idl.ts";
import type { VideoDecoderConfig } from "./types.ts";

const PAIRS = [["codedWidth", "codedHeight"], ["displayAspectWidth", "displayAspectHeight"]] as const;
const ACCELERATIONS = ["no-preference", "prefer-hardware", "prefer-software"];

export type CheckedConfig = VideoDecoderConfig & { description?: Uint8Array };

/** A copy with only the members that are known. Throws a `TypeError` if it is not valid. */
export function checkConfig(given: VideoDecoderConfig): CheckedConfig {
  if (given?.codec === undefined || String(given.codec).trim() === "") {
    throw new TypeError("a codec string is required");
  }
  const { hardwareAcceleration = "no-preference", description, colorSpace, optimizeForLatency } = given;
  if (!ACCELERATIONS.includes(hardwareAcceleration)) throw new TypeError("hardwareAcceleration is not valid");
  const config: CheckedConfig = {
    codec: String(given.codec),
    hardwareAcceleration,
    rotation: given.rotation ?? 0,
    flip: Boolean(given.flip),
  };
  for (const pair of PAIRS.filter((pair) => pair.some((name) => given[name] !== undefined))) {
    for (const name of pair) config[name] = wholeNumber(given[name], name, 1);
  }
  if (description !== undefined) config.description = bufferBytes(description, "description").slice();
  if (optimizeForLatency !== undefined) config.optimizeForLatency = Boolean(optimizeForLatency);
  if (colorSpace) {
    const { primaries = null, transfer = null, matrix = null, fullRange = null } = colorSpace;
    config.colorSpace = { primaries, transfer, matrix, fullRange };
  }
  return config;
}

/** Undefined if the configuration is not supported. */
export function codecFor({ codec, codedWidth = 1, codedHeight = 1 }: VideoDecoderConfig): CodecEntry | undefined {
  try {
    checkPictureSize(codedWidth, codedHeight);
  } catch {
    return undefined;
  }
  return CODECS.find(({ codecString }) => codecString?.test(codec));
}
