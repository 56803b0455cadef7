/** The ways to decode a file to its MD5, shared by the conformance runner and the tests. */

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { parseBackends } from "../cli/options/values.ts";
import { type Frame, padChroma } from "../codecs/common/frame.ts";
import { type Stage, stageWith } from "../codecs/mod.ts";
import type { EngineOptions } from "../pipeline/engine/engine.ts";
import { type McKernel, type Plan, stagesUntil } from "../pipeline/engine/plan.ts";
import type { Input, NoticeRecord } from "../pipeline/engine/records.ts";
import { openInput } from "../pipeline/open.ts";
import { runToFrames, runToRecords } from "../pipeline/run.ts";
import { RecordEncoder } from "../pipeline/wire/encoder.ts";
import { ByteReader } from "../runtime/byte_reader.ts";
import { type ByteSource, fileSource, streamSource } from "../runtime/byte_source.ts";
import { bytesOf } from "../runtime/bytes.ts";
import { damaged, PelpipeError } from "../runtime/errors.ts";
import { shuffledJobs } from "./shuffled_jobs.ts";

/**
 * `decode`: in this process. `stages`: one by one through the wire format, in this process. `pipe`: a process each.
 * `shuffled`: as `decode`, with jobs in an order that depends on the length of the file's name.
 */
export const MODES = ["decode", "stages", "pipe", "shuffled"] as const;
export type Mode = typeof MODES[number];

/** The start of a command line that runs a script under the runtime that is running now. */
export const RUNTIME: readonly string[] = [process.execPath, ...("Deno" in globalThis ? ["run", "-A"] : [])];
export const PELPIPE: readonly string[] = [...RUNTIME, fileURLToPath(new URL("../cli/main.ts", import.meta.url))];

const EXIT_REFUSED = 3;
const PIPE_TIMEOUT_MS = 20 * 60_000;

const FLAGS = {
  "pad-chroma": { type: "boolean" },
  verify: { type: "boolean" },
  filter: { type: "string" },
  backend: { type: "string" },
  "mc-kernel": { type: "string" },
  threads: { type: "string" },
  frames: { type: "string" },
  track: { type: "string" },
  until: { type: "string" },
  "all-layers": { type: "boolean" },
} as const;

/** Whether the stage at `index` of a pipe takes a flag. */
function takesFlag(flag: string, stages: readonly Stage[], index: number): boolean {
  if (flag === "filter" || flag === "mc-kernel") {
    return stages[index] === stageWith(flag === "filter" ? flag : "mcKernel");
  }
  if (flag === "threads" || flag === "backend") return flag === "threads" || index > 0;
  return index === (["pad-chroma", "verify", "frames"].includes(flag) ? stages.length - 1 : 0);
}

export interface DecodeRequest extends Omit<Plan, "stages" | "backends">, EngineOptions {
  /** As `--backend`. Default: `cpu`. */
  backend?: string;
  /** Run the stages one by one, through the wire format. */
  staged?: boolean;
  track?: number;
  until?: Stage;
  onNotice?(notice: NoticeRecord): void;
}

async function* wireBytes(input: Input, plan: Plan): AsyncGenerator<Uint8Array> {
  const encoder = new RecordEncoder();
  for await (const record of runToRecords(input, plan)) yield* encoder.encode(record);
  yield* encoder.end();
}

/** Yields frames that are valid until the next, and closes the source. */
export async function* framesInProcess(source: ByteSource, request: DecodeRequest): AsyncGenerator<Frame> {
  const { backend = "cpu", staged, track, onNotice, frames, verify, until, ...rest } = request;
  // Short streams would be over before a worker has started.
  const plan = {
    ownsThread: true,
    awaitWorkers: rest.threads !== undefined,
    ...rest,
    backends: parseBackends(backend),
  };
  const opened: { close(): unknown }[] = [];
  const open = async (bytes: ByteSource, track?: number): Promise<Input> => {
    opened.push(bytes);
    const input = await openInput(new ByteReader(bytes), { track });
    opened.push(input);
    return input;
  };
  try {
    let input = await open(source, track);
    for (const stage of staged ? stagesUntil(input, until).slice(0, -1) : []) {
      input = await open(streamSource(wireBytes(input, { ...plan, stages: [stage] })));
    }
    yield* runToFrames(input, { ...plan, stages: stagesUntil(input, until), frames, verify }, onNotice);
  } finally {
    for (const resource of opened.reverse()) resource.close();
  }
}

/** @param extra Overrides what the flags ask for. */
export async function md5InProcess(path: string, flags: string[], extra: DecodeRequest = {}): Promise<string> {
  const { values } = parseArgs({ args: flags, options: FLAGS });
  const { backend, filter, verify } = values;
  const [threads, frames, track] = [values.threads, values.frames, values.track].map((n) => n ? Number(n) : undefined);
  const mcKernel = values["mc-kernel"] as McKernel | undefined;
  const hash = createHash("md5");
  let damage: string | undefined;
  const onNotice = (notice: NoticeRecord): void => void (damage ??= notice.damage ? notice.message : undefined);
  const request = {
    backend,
    filter,
    verify,
    threads,
    frames,
    track,
    mcKernel,
    until: values.until as Stage,
    layers: { allLayers: values["all-layers"] },
    onNotice,
    ...extra,
  };
  for await (const frame of framesInProcess(fileSource(path), request)) {
    damage ??= frame.damage;
    for (const plane of (values["pad-chroma"] ? padChroma(frame) : frame).planes) hash.update(bytesOf(plane));
  }
  if (damage !== undefined) throw damaged(`reported as damaged: ${damage}`);
  return hash.digest("hex");
}

export function shellQuote(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

async function md5ByPipe(path: string, flags: string[]): Promise<string> {
  const { until, ...values } = parseArgs({ args: flags, options: FLAGS }).values;
  const source = fileSource(path);
  const input = await openInput(new ByteReader(source), {
    track: values.track === undefined ? undefined : Number(values.track),
  }).finally(() => source.close());
  input.close();
  const commands = stagesUntil(input, until as Stage).map((stage, index, stages) => {
    const own = Object.entries(values).filter(([name]) => takesFlag(name, stages, index))
      .map(([name, value]) => value === true ? `--${name}` : `--${name}=${value}`);
    const ends = [...index === stages.length - 1 ? ["--md5"] : [], ...index === 0 ? ["--", path] : []];
    return [...PELPIPE, stage, ...own, ...ends].map(shellQuote).join(" ");
  });
  const { status, stdout, stderr } = spawnSync("bash", ["-o", "pipefail", "-c", commands.join(" | ")], {
    encoding: "utf8",
    timeout: PIPE_TIMEOUT_MS,
  });
  if (status === 0) return stdout.trim();
  const message = stderr.trim().split("\n").at(-1) || "the pipe did not finish";
  throw new PelpipeError(status === EXIT_REFUSED && /not supported/.test(message) ? "unsupported" : "damaged", message);
}

/** What `pelpipe decode PATH --md5 FLAGS` prints. Throws where that would fail. In this process the default backend is `cpu`. */
export async function md5Of(path: string, mode: Mode = "decode", flags: string[] = []): Promise<string> {
  if (mode === "pipe") return await md5ByPipe(path, flags);
  return await md5InProcess(
    path,
    flags,
    mode === "shuffled" ? shuffledJobs(path.length) : { staged: mode === "stages" },
  );
}
