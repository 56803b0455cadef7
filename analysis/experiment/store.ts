/** Finished jobs, each under a digest of all that decides its result. Any number of processes may share a store. */

import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ENCODER_REVISION, type EncoderSettings } from "../../codecs/vp9/encoder/settings.ts";
import { readAsset } from "../../runtime/assets.ts";
import { ioError } from "../../runtime/system_error.ts";
import type { PlaneScores } from "../metrics/compare.ts";
import type { ClipFacts } from "./source.ts";

/** Of a stored measurement. It is part of the key, so versions never meet. */
const STORE_VERSION = 1;
const MODULES = ["encoder", "vp9", "metrics"];

export interface Job extends EncoderSettings {
  /** Index among the experiment's clips. */
  clip: number;
  /** The digest that the clip had when the job was planned. */
  sha256: string;
  key: string;
}

/** What a job found. An infinite PSNR is null. */
export interface Measurement {
  /** Of the coded frames, without the IVF headers. */
  bytes: number;
  /** Of the stream's file, by which a cut one is noticed. */
  file_bytes: number;
  kbps: number;
  psnr: Record<keyof PlaneScores, number | null>;
  ssim: PlaneScores;
  /** Mean over the coded frames. */
  filter_level: number;
  /** Share of the luma samples that the filter changed. */
  filter_changed: number;
  /** Median over the filtered frames of the time to deblock one; 0 if none was. */
  filter_ms: number;
}

let toolDigest: string | undefined;

export function planJob(clip: number, { sha256 }: ClipFacts, settings: EncoderSettings): Job {
  toolDigest ??= MODULES.reduce((hash, name) => hash.update(readAsset(`build/${name}.wasm`)), createHash("sha256"))
    .digest("hex");
  const { structure, qp, filter } = settings;
  const inputs = [STORE_VERSION, ENCODER_REVISION, toolDigest, sha256, structure, qp, filter];
  return { ...settings, clip, sha256, key: createHash("sha256").update(inputs.join(" ")).digest("hex").slice(0, 32) };
}

export class Store {
  readonly #folder: string;

  constructor(experimentFolder: string) {
    this.#folder = join(experimentFolder, "store");
  }

  create(): void {
    try {
      mkdirSync(this.#folder, { recursive: true });
    } catch (error) {
      throw ioError(`create ${this.#folder}`, error);
    }
  }

  streamPath({ key }: Job): string {
    return join(this.#folder, `${key}.ivf`);
  }

  /** Undefined if the job is not done, or if its files are not whole. */
  load(job: Job): Measurement | undefined {
    try {
      const { version, measurement } = JSON.parse(readFileSync(this.#measurementPath(job), "utf8"));
      const isWhole = version === STORE_VERSION && statSync(this.streamPath(job)).size === measurement.file_bytes;
      return isWhole ? measurement : undefined;
    } catch {
      return undefined;
    }
  }

  saveStream(job: Job, stream: Uint8Array): void {
    this.#write(this.streamPath(job), stream);
  }

  /** Marks the job as done. */
  saveMeasurement(job: Job, measurement: Measurement): void {
    const { sha256, structure, qp, filter } = job;
    const record = { version: STORE_VERSION, clip_sha256: sha256, structure, qp, filter, measurement };
    this.#write(this.#measurementPath(job), `${JSON.stringify(record)}\n`);
  }

  #measurementPath({ key }: Job): string {
    return join(this.#folder, `${key}.json`);
  }

  /** A file appears whole or not at all, whenever its writer is killed. */
  #write(path: string, content: Uint8Array | string): void {
    const temporary = `${path}.${randomUUID()}.tmp`;
    try {
      writeFileSync(temporary, content);
      renameSync(temporary, path);
    } catch (error) {
      rmSync(temporary, { force: true });
      throw ioError(`write ${path}`, error);
    }
  }
}
