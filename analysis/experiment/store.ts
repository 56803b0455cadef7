/** Finished jobs, each under a digest of all that decides its result. Any number of processes may share a store. */

import { ENCODER_REVISION } from "../../codecs/vp9/encoder/settings.ts";
import { readAsset } from "../../runtime/assets.ts";
import * as folders from "../../runtime/folders.ts";
import { startDigest } from "../../runtime/hashes.ts";
import type { PlaneScores } from "../metrics/compare.ts";
import type { PerceptualScores } from "../metrics/names.ts";
import type { GridPoint } from "./grid.ts";
import type { ClipFacts } from "./source.ts";

/** Of a stored record. Fields have only been added to it. */
const STORE_VERSION = 1;
/** The kernels that decide a result. Any build's decoders give the same pictures. */
const MODULES = ["encoder", "metrics"];

export interface Job extends GridPoint {
  /** Index among the experiment's clips. */
  clip: number;
  /** What the clip was when the job was planned. */
  facts: ClipFacts;
  /** Of another encoder. */
  command?: string[];
  key: string;
}

/** Of the filter in pelpipe's own encoder. */
export interface FilterFigures {
  /** Mean over the coded frames. */
  filter_level: number;
  /** Share of the luma samples that the filter changed. */
  filter_changed: number;
  /** Median over the filtered frames of the time to deblock one; 0 if none was. */
  filter_ms: number;
  /** Means over the coded frames of `FilterWork`. */
  filter_edges: number;
  filter_reads: number;
}

/** What a job found. An infinite PSNR is null. Release 0.1.0 stored no perceptual scores, edges or reads. */
export interface Measurement extends PerceptualScores, Partial<FilterFigures> {
  /** Of the coded frames, without the IVF headers. */
  bytes: number;
  /** Of the stream's file, by which a cut one is noticed. */
  file_bytes: number;
  kbps: number;
  psnr: Record<keyof PlaneScores, number | null>;
  ssim: PlaneScores;
}

/** A job's `.json` file. Release 0.1.0 stored no build and no replicate. */
interface JobRecord extends Omit<GridPoint, "replicate"> {
  version: number;
  build?: string;
  clip_sha256: string;
  replicate?: number;
  command?: string[];
  measurement: Measurement;
}

let buildDigest: string | undefined;

function thisBuild(): string {
  const start = startDigest("sha256").update(`${ENCODER_REVISION}`);
  return buildDigest ??= MODULES.reduce((hash, name) => hash.update(readAsset(`build/${name}.wasm`)), start)
    .digest("hex").slice(0, 32);
}

/** What was asked for, whichever build did it. Another encoder is known by its command, so it may be renamed. */
function requestOf(sha256: string, { structure, qp, filter, replicate = 0, command }: Partial<JobRecord>): string {
  return JSON.stringify([sha256, structure, qp, replicate, command ?? filter]);
}

export function planJob(clip: number, facts: ClipFacts, point: GridPoint, command?: string[]): Job {
  const inputs = `${STORE_VERSION} ${thisBuild()} ${requestOf(facts.sha256, { ...point, command })}`;
  return { ...point, clip, facts, command, key: startDigest("sha256").update(inputs).digest("hex").slice(0, 32) };
}

/** From the experiment's folder. Other encoders' streams may be of any kind. */
export function streamName({ key, command }: Pick<Job, "key" | "command">): string {
  return `store/${key}.${command ? "stream" : "ivf"}`;
}

export class Store {
  readonly #folder: string;

  constructor(private readonly experimentFolder: string) {
    this.#folder = folders.joinPath(experimentFolder, "store");
  }

  create(): void {
    folders.makeFolder(this.#folder);
  }

  streamPath(job: Pick<Job, "key" | "command">): string {
    return folders.joinPath(this.experimentFolder, streamName(job));
  }

  /** Undefined if the job is not done, or if its files are not whole. */
  load({ key }: Job): Measurement | undefined {
    return this.#read(key)?.measurement;
  }

  /** The same jobs under the keys of one other build, if there is one that has done them all. */
  fromOtherBuild(jobs: readonly Job[]): Job[] | undefined {
    const builds = new Map<string | undefined, Map<string, string[]>>();
    for (const name of folders.listFolder(this.#folder).filter((name) => name.endsWith(".json")).sort()) {
      const key = name.slice(0, -".json".length), record = this.#read(key);
      if (!record) continue;
      const keys = builds.get(record.build) ?? new Map(), request = requestOf(record.clip_sha256, record);
      builds.set(record.build, keys.set(request, [...keys.get(request) ?? [], key]));
    }
    for (const keys of builds.values()) {
      const found = jobs.map((job) => keys.get(requestOf(job.facts.sha256, job)));
      // Records that name no build and answer one request twice are of two builds, which cannot be told apart.
      if (found.every((keys) => keys?.length === 1)) return jobs.map((job, i) => ({ ...job, key: found[i]![0] }));
    }
  }

  saveStream(job: Job, stream: Uint8Array): void {
    folders.publishFile(this.streamPath(job), stream);
  }

  /** Marks the job as done. */
  saveMeasurement(job: Job, measurement: Measurement): void {
    const { facts, structure, qp, filter, replicate, command } = job;
    const origin = { version: STORE_VERSION, build: thisBuild(), clip_sha256: facts.sha256 };
    const record: JobRecord = { ...origin, structure, qp, filter, replicate, command, measurement };
    folders.publishFile(this.#recordPath(job.key), `${JSON.stringify(record)}\n`);
  }

  #recordPath(key: string): string {
    return folders.joinPath(this.#folder, `${key}.json`);
  }

  #read(key: string): JobRecord | undefined {
    const bytes = folders.readIfPresent(this.#recordPath(key));
    if (!bytes) return undefined;
    try {
      const record: JobRecord = JSON.parse(new TextDecoder().decode(bytes));
      const size = folders.sizeIfPresent(this.streamPath({ key, command: record.command }));
      return record.version === STORE_VERSION && size === record.measurement.file_bytes ? record : undefined;
    } catch {
      return undefined;
    }
  }
}
