/** The work of `experiment`. */

import { statSync } from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import type { Experiment } from "../../../analysis/experiment/collect.ts";
import { type Grid, gridPoints } from "../../../analysis/experiment/grid.ts";
import { shellJobs, slurmScript } from "../../../analysis/experiment/job_scripts.ts";
import { runJob } from "../../../analysis/experiment/run_job.ts";
import { type ClipFacts, type Source, surveyClip } from "../../../analysis/experiment/source.ts";
import { type Job, planJob, Store } from "../../../analysis/experiment/store.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { selfCommand } from "../../../runtime/host.ts";
import { coreCount } from "../../../runtime/threads.ts";
import { Progress } from "../../io/progress.ts";
import { isTerminal, print, warn } from "../../io/terminal.ts";
import type { ClipOptions } from "../../options/clips.ts";
import { Clip } from "../../options/open_clip.ts";
import { chooseGrid, type GridFlags } from "./choose_grid.ts";
import { runOnWorkers, serveJobs } from "./job_workers.ts";

export interface ExperimentFlags extends Omit<ClipOptions, "filter">, GridFlags {
  output: string;
  onlyReplicate?: number;
  printJobs?: boolean;
  printSlurm?: boolean;
  collect?: boolean;
  worker?: boolean;
}

/** Without a terminal, progress is this many lines at most. */
const PROGRESS_LINES = 20;

function isPipe(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFIFO() || stats.isCharacterDevice();
  } catch {
    return false; // Reading it will say what is wrong.
  }
}

function openSources(paths: string[], flags: ExperimentFlags): Source[] {
  const stem = (path: string): string => basename(path, extname(path));
  return paths.map((path, index) => {
    if (path === "-" || isPipe(path)) {
      throw new PelpipeError("usage", `${path}: a clip is read many times, so it must be a file and not a pipe`);
    }
    if (paths.indexOf(path) < index) throw new PelpipeError("usage", `${path} is named twice`);
    const name = paths.some((other) => other !== path && stem(other) === stem(path)) ? path : stem(path);
    return { path, name, frames: () => new Clip(path, { ...flags, filter: undefined, threads: 1 }).frames() };
  });
}

/** This command again, for some clips, in a form that works from any folder. */
function rerun(paths: string[], { output, frames, size, pixelFormat }: ExperimentFlags): string[] {
  return [
    ...[...selfCommand(), "experiment", ...paths.map((path) => resolve(path)), "-o", resolve(output)],
    ...frames ? ["--frames", `${frames}`] : [],
    ...size ? ["--size", `${size.width}x${size.height}`] : [],
    ...pixelFormat ? ["--pixel-format", `yuv${pixelFormat.chroma}p${pixelFormat.bitDepth}`] : [],
  ];
}

function printJobs(jobs: Job[], sources: Source[], flags: ExperimentFlags): void {
  const commands = jobs.map(({ clip, structure, qp, filter, replicate }) => [
    ...rerun([sources[clip].path], flags),
    ...flags.encoders ? ["--encoders", resolve(flags.encoders)] : ["--structure", structure],
    ...replicate > 0 ? ["--only-replicate", `${replicate}`] : [],
    ...["--qp", `${qp}`, "--filter", filter, "--no-report"],
  ]);
  print(flags.printSlurm ? slurmScript(commands) : shellJobs(commands));
  if (jobs.length === 0) warn("every job is done; --collect writes the results");
}

async function runJobs(jobs: Job[], sources: Source[], store: Store, flags: ExperimentFlags): Promise<void> {
  store.create();
  const workers = Math.min(jobs.length, flags.threads ?? coreCount());
  const progress = new Progress("jobs");
  let done = 0;
  const onDone = (): void => {
    progress.update(++done, done / jobs.length);
    const isMilestone = done % Math.ceil(jobs.length / PROGRESS_LINES) === 0 && done < jobs.length;
    if (isMilestone && !isTerminal("stderr")) warn(`${done} of ${jobs.length} jobs done`);
  };
  try {
    if (workers > 1) {
      await runOnWorkers([...rerun(sources.map(({ path }) => path), flags), "--worker"], workers, jobs, onDone);
      return;
    }
    for (const job of jobs) {
      await runJob(job, sources[job.clip], store);
      onDone();
    }
  } finally {
    progress.close();
  }
}

function announce(grid: Grid, clips: ClipFacts[], jobs: number, left: number): void {
  for (const { name, bit_depth: depth } of clips) {
    if (depth > 8 && !grid.commands) warn(`${name} is rounded to 8 bits for the encoder, and measured at ${depth}`);
  }
  warn(`${jobs} jobs: ${jobs - left} stored, ${left} to run`);
}

async function report(experiment: Experiment, flags: ExperimentFlags): Promise<void> {
  const { collectResults } = await import("../../../analysis/experiment/collect.ts");
  const { notes, textTable } = await import("../../../analysis/experiment/tables.ts");
  const results = await collectResults(experiment, flags.method);
  print(textTable(results));
  for (const note of notes(results)) warn(note);
  warn(`wrote results.json, results.csv and ${join(experiment.folder, "report.html")}`);
}

export async function runExperiment(paths: string[], flags: ExperimentFlags): Promise<void> {
  const sources = openSources(paths, flags);
  const store = new Store(flags.output);
  if (flags.worker) return await serveJobs(sources, store);

  const grid = await chooseGrid(flags);
  const clips: ClipFacts[] = [];
  for (const source of sources) clips.push(await surveyClip(source, !grid.commands));
  const { onlyReplicate } = flags;
  let jobs = gridPoints(grid).flatMap((point) => {
    const planned = { ...point, replicate: onlyReplicate ?? point.replicate };
    return clips.map((facts, clip) => planJob(clip, facts, planned, grid.commands?.[point.filter]));
  });
  // Two clips with the same content share their jobs.
  const distinct = [...new Map(jobs.map((job) => [job.key, job])).values()];
  const left = distinct.filter((job) => !store.load(job));
  if (flags.printJobs || flags.printSlurm) return printJobs(left, sources, flags);
  if (!flags.collect) {
    if (flags.report) announce(grid, clips, distinct.length, left.length);
    await runJobs(left, sources, store, flags);
  } else if (left.length > 0) {
    const older = store.fromOtherBuild(jobs);
    if (older) warn("the jobs were done by another build of pelpipe");
    jobs = older ?? jobs;
  }
  if (flags.report) await report({ folder: flags.output, grid, sources, clips, jobs }, flags);
}
