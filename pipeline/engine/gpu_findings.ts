/** What `bench --save` has found, which is all that makes `auto` take the GPU. */

import type { Codec } from "../../codecs/common/codec.ts";
import { frameLayout, type PictureFormat } from "../../codecs/common/format.ts";
import manifest from "../../package.json" with { type: "json" };
import { PelpipeError } from "../../runtime/errors.ts";
import { readCacheFile, writeCacheFile } from "../../runtime/user_cache.ts";
import { FINDINGS_FILE } from "./plan.ts";

/** A finding holds for frames of up to this many times, or this share of, the bytes that it was made with. */
const SIZE_TOLERANCE = 1.25;

export interface Finding {
  codec: string;
  frameBytes: number;
  /** `AdapterSummary.identity`. */
  adapter: string;
  isSameMd5: boolean;
  /** The GPU's frames a second over the CPU's, with opening the GPU and compiling for it counted in. */
  speed: number;
}

type Saved = Finding & { version: string };

function isSaved(value: Partial<Saved> | null): boolean {
  return [value?.codec, value?.adapter, value?.version].every((text) => typeof text === "string") &&
    [value!.frameBytes, value!.speed].every(Number.isFinite) && typeof value!.isSameMd5 === "boolean";
}

/** Undefined if the file is broken. */
function readFindings(): Saved[] | undefined {
  try {
    const all = JSON.parse(readCacheFile(FINDINGS_FILE) ?? "[]");
    return all.every(isSaved) ? all : undefined;
  } catch {
    return undefined;
  }
}

function covers(finding: Finding, codec: string, frameBytes: number): boolean {
  return finding.codec === codec && Math.abs(Math.log(finding.frameBytes / frameBytes)) <= Math.log(SIZE_TOLERANCE);
}

/** Replaces those for the same codec and size. Returns the file's path. */
export function saveFinding(finding: Finding): string {
  const others = (readFindings() ?? []).filter((old) => !covers(old, finding.codec, finding.frameBytes));
  return writeCacheFile(
    FINDINGS_FILE,
    `${JSON.stringify([...others, { ...finding, version: manifest.version }], null, 2)}\n`,
  );
}

/** Why a finding does not favour the GPU, if it does not. */
export function objectionOf({ isSameMd5, speed }: Finding): string | undefined {
  if (!isSameMd5) return "the GPU gave another MD5 when it was measured";
  return speed > 1 ? undefined : `the GPU was measured at ${speed.toFixed(2)} of the CPU's speed`;
}

/** Why `auto` should leave a stream to the CPU, if it should. The GPU is not opened unless a finding favours it. */
export async function objectionToGpu(
  codec: Pick<Codec, "name" | "title">,
  format: PictureFormat,
  currentAdapter: () => Promise<string>,
): Promise<string | undefined> {
  const findings = readFindings(), again = "run `pelpipe bench --save` again";
  if (!findings) return `the saved measurements cannot be read; ${again}`;
  const finding = findings.find((finding) => covers(finding, codec.name, frameLayout(format).bytes));
  if (!finding) {
    return `\`pelpipe bench --save\` has not measured ${codec.title} at ${format.crop.width}x${format.crop.height}`;
  }
  if (finding.version !== manifest.version) return `another version of pelpipe was measured; ${again}`;
  const objection = objectionOf(finding);
  if (objection) return objection;
  try {
    return await currentAdapter() === finding.adapter ? undefined : `another adapter or driver was measured; ${again}`;
  } catch (error) {
    if (error instanceof PelpipeError) return error.message;
    throw error;
  }
}
