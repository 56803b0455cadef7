/**
 * Runs one input and says whether pelpipe mishandled it. Any input may fail with a `PelpipeError`. None may fail in
 * another way, or give other pictures on other threads or through the wire, which is how stale memory shows.
 */

import { crc32 } from "node:zlib";
import { OVERLAY_NAMES } from "../../analysis/inspect/overlay_names.ts";
import { readY4m } from "../../pipeline/pictures/y4m_reader.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { memorySource } from "../../runtime/byte_source.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { type DecodeRequest, framesInProcess } from "../decode_modes.ts";
import { blockTables, overlaidFrames } from "../inspect_views.ts";
import type { Target } from "./cases.ts";

/** One in this many cases is also run in each of the slower ways. */
const STAGES_EVERY = 4;
const THREADS_EVERY = 16;
const INSPECT_EVERY = 8;
const INSPECTED_FRAMES = 2;
/** A spoilt header can ask for thousands of huge grey frames, which is slow but no fault. */
const MAX_OUTPUT_SAMPLES = 60_000_000;

/** A checksum of each frame, then the kind of error if the run failed. */
async function outcomeOf(frames: AsyncIterable<{ planes: (Uint8Array | Uint16Array)[] }>): Promise<string[]> {
  const outcome: string[] = [];
  let samples = 0;
  try {
    for await (const { planes } of frames) {
      outcome.push(planes.map((plane) => crc32(bytesOf(plane)).toString(16)).join("/"));
      if ((samples += planes[0].length) > MAX_OUTPUT_SAMPLES) break;
    }
  } catch (error) {
    if (!(error instanceof PelpipeError) || error.kind === "gpu") throw error;
    outcome.push(`${error.kind}: ${error.message}`);
  }
  return outcome;
}

/** What `inspect` shows of spoilt input is not defined, but it too must end in good order. */
async function inspect(bytes: Uint8Array, overlay: number): Promise<void> {
  try {
    await Array.fromAsync(blockTables(bytes, INSPECTED_FRAMES));
    await Array.fromAsync(overlaidFrames(bytes, [OVERLAY_NAMES[overlay % OVERLAY_NAMES.length]], INSPECTED_FRAMES));
  } catch (error) {
    if (!(error instanceof PelpipeError)) throw error;
  }
}

function difference(way: string, expected: string[], actual: string[]): string | undefined {
  const at = [...expected, "end"].findIndex((entry, i) => entry !== (actual[i] ?? "end"));
  return at < 0 ? undefined : `${way} differs at frame ${at}: ${actual[at] ?? "end"} for ${expected[at] ?? "end"}`;
}

/** The fault, if there is one. */
export async function judge(target: Target, bytes: Uint8Array, seed: number, gpu = false): Promise<string | undefined> {
  const run = (request: DecodeRequest): Promise<string[]> =>
    outcomeOf(framesInProcess(memorySource(bytes), { threads: 1, ...request }));
  try {
    if (target === "y4m") return void await outcomeOf(readY4m(new ByteReader(memorySource(bytes))));
    const expected = await run({});
    // Altered records need not describe a picture, so what the GPU makes of them is not defined; it must only end.
    if (gpu && target === "records") return void await run({ backend: "gpu" });
    if (gpu) return difference("the GPU", expected, await run({ backend: "gpu" }));
    if (seed % INSPECT_EVERY === 2) await inspect(bytes, Math.floor(seed / INSPECT_EVERY));
    if (seed % THREADS_EVERY === 1) return difference("three threads", expected, await run({ threads: 3 }));
    if (seed % STAGES_EVERY === 0) return difference("stage by stage", expected, await run({ staged: true }));
  } catch (error) {
    return error instanceof Error ? error.stack?.split("\n").slice(0, 4).join(" ").replace(/\s+/g, " ") : String(error);
  }
}
