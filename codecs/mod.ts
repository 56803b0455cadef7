/** The table of codecs. Each is loaded on first use, which keeps start-up short. */

import { unsupported } from "../runtime/errors.ts";
import { isDelta as isAv1Delta, obuScore } from "./av1/headers/sniff.ts";
import { STAGES as AV1_STAGES } from "./av1/stages.ts";
import type { Codec } from "./common/codec.ts";
import type { Packet } from "./common/packet.ts";
import { HYBRID_STAGES, type StageRole, type StageSpec } from "./common/stages.ts";
import { annexBScore as h264Score, isDelta as isH264Delta } from "./h264/headers/sniff.ts";
import { annexBScore as hevcScore, isDelta as isHevcDelta } from "./hevc/headers/sniff.ts";
import { STAGES as HEVC_STAGES } from "./hevc/stages.ts";
import { IVF_TAGS as VP9_TAGS } from "./vp9/headers/loop_filters.ts";
import { isDelta as isVp9Delta } from "./vp9/headers/sniff.ts";

export interface CodecEntry {
  name: string;
  /** As people write it. */
  title: string;
  stages: readonly StageSpec[];
  /** What containers call it, in any case: four-character codes, and Matroska's codec id. */
  tags: readonly string[];
  /** The box that holds its configuration record in MP4 and HEIF, if the decoder needs one. */
  configurationBox?: string;
  /** Its stream_type in MPEG transport and program streams (ITU-T H.222.0, Table 2-34). */
  streamType?: number;
  /** How much the first bytes of a file look like its bare stream; 0 for not at all. */
  streamScore?(head: Uint8Array): number;
  /** Matches the codec strings (RFC 6381) of the profiles that it decodes. */
  codecString?: RegExp;
  /** Whether decoding certainly cannot start at a packet. */
  isDelta?(packet: Packet): boolean;
  load(): Promise<{ codec: Codec }>;
}

const TABLE = [
  {
    name: "hevc",
    title: "HEVC",
    stages: HEVC_STAGES,
    tags: ["hvc1", "hev1", "dvh1", "dvhe", "HEVC", "H265", "X265", "V_MPEGH/ISO/HEVC"],
    configurationBox: "hvcC",
    streamType: 0x24,
    streamScore: hevcScore,
    codecString: /^(hvc1|hev1)\.[1-4]\.[\da-f]{1,8}\.[LH]\d{1,3}(\.[\da-f]{1,2}){0,6}$/i,
    isDelta: isHevcDelta,
    load: () => import("./hevc/mod.ts"),
  },
  {
    name: "vp9",
    title: "VP9",
    stages: HYBRID_STAGES,
    tags: ["vp09", ...VP9_TAGS, "V_VP9"],
    codecString: /^vp09\.0[0-3]\.[1-6][0-2]\.(08|10|12)(\.\d\d){0,5}$/,
    isDelta: isVp9Delta,
    load: () => import("./vp9/mod.ts"),
  },
  {
    name: "h264",
    title: "H.264",
    stages: HYBRID_STAGES,
    tags: ["avc1", "avc2", "avc3", "avc4", "dva1", "dvav", "H264", "X264", "DAVC", "VSSH", "V_MPEG4/ISO/AVC"],
    configurationBox: "avcC",
    streamType: 0x1b,
    streamScore: h264Score,
    codecString: /^avc[13]\.(2c|42|4d|58|64|6e|7a|f4)[\da-f]{4}$/i,
    isDelta: isH264Delta,
    load: () => import("./h264/mod.ts"),
  },
  {
    name: "av1",
    title: "AV1",
    stages: AV1_STAGES,
    tags: ["av01", "V_AV1"],
    configurationBox: "av1C",
    streamScore: obuScore,
    codecString: /^av01\.[0-2]\.[0-3]\d[MH]\.(08|10|12)(\.[01]\.[01][01][0-3](\.\d\d){3}\.[01])?$/,
    isDelta: isAv1Delta,
    load: () => import("./av1/mod.ts"),
  },
] as const satisfies readonly CodecEntry[];

/** The name of a stage of any codec. */
export type Stage = typeof TABLE[number]["stages"][number]["name"];

export const CODECS: CodecEntry[] = [...TABLE];

/** The pipe that decodes any codec: the stages of all, each once, in the order of the table. */
export function pipeStages(): StageSpec<Stage>[] {
  const byName = new Map(CODECS.flatMap(({ stages }) => stages.map((stage) => [stage.name, stage])));
  return [...byName.values()] as StageSpec<Stage>[];
}

/** Where a stage stands in the pipe, from 0; -1 if there is none of that name. */
export function placeOf(stage: string): number {
  return pipeStages().findIndex(({ name }) => name === stage);
}

/** The first stage of the pipe that has a role, or a choice. */
export function stageWith(trait: StageRole | StageSpec["choice"]): Stage {
  return pipeStages().find(({ role, choice }) => role === trait || choice === trait)!.name;
}

/** Where decoding a codec ends. Finished records have always listed the first codec's stages, and programs rely on it. */
export function lastStageOf(codec: string): Stage {
  const needed = CODECS.filter(({ name }, index) => index === 0 || name === codec).flatMap(({ stages }) => stages);
  return pipeStages()[Math.max(...needed.map(({ name }) => placeOf(name)))].name;
}

export function codecTagged(tag: string): CodecEntry | undefined {
  return CODECS.find(({ tags }) => tags.some((known) => known.toLowerCase() === tag.toLowerCase()));
}

/** The codec whose bare stream some bytes look most like. */
export function sniffCodec(head: Uint8Array): CodecEntry | undefined {
  const scores = CODECS.map((entry) => entry.streamScore?.(head) ?? 0);
  const best = Math.max(...scores);
  return best > 0 ? CODECS[scores.indexOf(best)] : undefined;
}

export function entryOf(name: string): CodecEntry {
  const entry = CODECS.find((entry) => entry.name === name);
  if (!entry) throw unsupported(`the codec ${JSON.stringify(name)}`);
  return entry;
}

export async function loadCodec(name: string): Promise<Codec> {
  return (await entryOf(name).load()).codec;
}
