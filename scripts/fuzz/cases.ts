/** Fuzz cases. A target, a folder of streams and a seed give the same input on every machine. */

import { readFileSync } from "node:fs";
import { loadCodec } from "../../codecs/mod.ts";
import { ownStages, remainingStages } from "../../pipeline/engine/plan.ts";
import { copyRecord, type PipeRecord } from "../../pipeline/engine/records.ts";
import { openInput } from "../../pipeline/open.ts";
import { runToRecords } from "../../pipeline/run.ts";
import { RecordEncoder } from "../../pipeline/wire/encoder.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { memorySource } from "../../runtime/byte_source.ts";
import { concatBytes } from "../../runtime/bytes.ts";
import { readManifest } from "../manifest.ts";
import { Random } from "../random.ts";
import { mutateBytes, mutateRecords } from "./mutate.ts";

export const TARGETS = ["bitstream", "records", "y4m"] as const;
export type Target = typeof TARGETS[number];

/** Longer streams take the time of many short ones and find no more. */
const MAX_SEED_SAMPLES = 4_000_000;
const RECORD_FRAMES = 4;

const Y4M_HEADERS = [
  { tags: "W6 H4 F25:1 Ip A1:1 C420jpeg", frameBytes: 36 },
  { tags: "H3 W5 C444p10 XCOLORRANGE=FULL F30000:1001 It", frameBytes: 90 },
  { tags: "W7 H3 Cmono A0:0", frameBytes: 21 },
];

function y4mFile(random: Random): Uint8Array {
  const { tags, frameBytes } = random.pick(Y4M_HEADERS);
  return new TextEncoder().encode(`YUV4MPEG2 ${tags}\n${`FRAME Ip\n${"\x02".repeat(frameBytes)}`.repeat(3)}`);
}

export class Corpus {
  readonly #streams: Uint8Array[];
  readonly #records = new Map<string, PipeRecord[]>();

  /** @param folder Has a manifest.tsv. */
  constructor(folder: string) {
    this.#streams = readManifest(folder)
      .filter(({ width, height, frames, optional }) => !optional && width * height * frames <= MAX_SEED_SAMPLES)
      .map(({ path }) => new Uint8Array(readFileSync(path)));
  }

  async makeCase(target: Target, seed: number): Promise<Uint8Array> {
    const random = new Random(seed);
    if (target === "y4m") return mutateBytes(y4mFile(random), y4mFile(random), random);
    if (target === "bitstream") return mutateBytes(random.pick(this.#streams), random.pick(this.#streams), random);
    const originals = await this.#recordsOf(
      random.integer(0, this.#streams.length - 1),
      random.pick([0, 0, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9]),
    );
    const encoder = new RecordEncoder();
    const wire = concatBytes([...mutateRecords(originals, random).flatMap((r) => encoder.encode(r)), ...encoder.end()]);
    return random.chance(0.03) ? mutateBytes(wire, wire, random) : wire;
  }

  /** @param share How far through its codec's stages the stream is to be, from 0 to below 1. */
  async #recordsOf(stream: number, share: number): Promise<PipeRecord[]> {
    const key = `${stream}/${share}`;
    if (!this.#records.has(key)) {
      const input = await openInput(new ByteReader(memorySource(this.#streams[stream])));
      const own = ownStages(await loadCodec(input.codec), remainingStages([]));
      const stages = remainingStages([], own[Math.floor(share * own.length)].name);
      const backends = Object.fromEntries(stages.map((stage) => [stage, "cpu"]));
      const plan = { stages, backends, threads: 1, frames: RECORD_FRAMES };
      const records = [];
      for await (const record of runToRecords(input, plan)) records.push(copyRecord(record));
      input.close();
      this.#records.set(key, records);
    }
    return this.#records.get(key)!;
  }
}
