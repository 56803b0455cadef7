/** The table of codecs. Each is loaded on first use, which keeps start-up short. */

import { unsupported } from "../runtime/errors.ts";
import type { Codec } from "./common/codec.ts";
import { annexBScore as h264Score } from "./h264/headers/sniff.ts";
import { annexBScore as hevcScore } from "./hevc/headers/sniff.ts";

export interface CodecEntry {
  name: string;
  /** Its name in the container library. */
  containerName: string;
  /** Four-character codes of its IVF files. */
  ivfTags?: readonly string[];
  /** How much the first bytes of a file look like its bare stream; 0 for not at all. */
  streamScore?(head: Uint8Array): number;
  load(): Promise<{ codec: Codec }>;
}

export const CODECS: readonly CodecEntry[] = [
  { name: "hevc", containerName: "hevc", streamScore: hevcScore, load: () => import("./hevc/mod.ts") },
  { name: "vp9", containerName: "vp9", ivfTags: ["VP90", "PP9P", "PP9A"], load: () => import("./vp9/mod.ts") },
  { name: "h264", containerName: "avc", streamScore: h264Score, load: () => import("./h264/mod.ts") },
];

export async function loadCodec(name: string): Promise<Codec> {
  const entry = CODECS.find((entry) => entry.name === name);
  if (!entry) throw unsupported(`the codec ${JSON.stringify(name)}`);
  return (await entry.load()).codec;
}
