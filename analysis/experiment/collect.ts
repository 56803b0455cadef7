/** Turns a store of finished jobs into the experiment's three files. */

import { writeWholeFile } from "../../runtime/byte_sink.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { joinPath } from "../../runtime/folders.ts";
import type { BdMethod } from "../bdrate/interpolation.ts";
import { makeCrops } from "./crops.ts";
import type { Grid } from "./grid.ts";
import { reportPage } from "./report/page.ts";
import { buildResults, type Point, type Results } from "./results.ts";
import type { ClipFacts, Source } from "./source.ts";
import { type Job, Store, streamName } from "./store.ts";
import { pointsCsv } from "./tables.ts";

export interface Experiment {
  folder: string;
  grid: Grid;
  sources: Source[];
  clips: ClipFacts[];
  jobs: Job[];
}

function loadPoints({ folder, clips, jobs }: Experiment): Point[] {
  const store = new Store(folder);
  const missing: string[] = [];
  const ordered = jobs.toSorted((a, b) =>
    a.clip - b.clip || a.replicate - b.replicate || b.structure.localeCompare(a.structure) || a.qp - b.qp
  );
  const points = ordered.flatMap((job) => {
    const { structure, filter, qp, replicate } = job;
    const clip = clips[job.clip].name;
    const measurement = store.load(job);
    if (!measurement) {
      missing.push(`${clip}, ${structure}, QP ${qp}, ${filter}`);
      return [];
    }
    const { file_bytes: _, ...measured } = measurement;
    return { clip, structure, filter, qp, replicate, ...measured, stream: streamName(job) };
  });
  if (missing.length === 0) return points;
  const hint = missing.length === jobs.length ? "; collect with the clips and options that ran them" : "";
  const problem = `${missing.length} of ${jobs.length} jobs are not done, such as ${missing[0]}`;
  throw new PelpipeError("check", problem + hint);
}

export async function collectResults(experiment: Experiment, method: BdMethod): Promise<Results> {
  const { folder, grid, clips, sources } = experiment;
  const results = buildResults(grid, clips, loadPoints(experiment), method);
  writeWholeFile(joinPath(folder, "results.json"), `${JSON.stringify(results, null, 2)}\n`);
  writeWholeFile(joinPath(folder, "results.csv"), pointsCsv(results));
  writeWholeFile(joinPath(folder, "report.html"), reportPage(results, await makeCrops(results, sources, folder)));
  return results;
}
