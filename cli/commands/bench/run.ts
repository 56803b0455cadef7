/** The work of `bench`. */

import { bench } from "../../../analysis/bench/bench.ts";
import { measureFinding } from "../../../analysis/bench/finding.ts";
import type { BenchReport } from "../../../analysis/bench/report.ts";
import { type Finding, objectionOf, saveFinding } from "../../../pipeline/engine/gpu_findings.ts";
import { type ByteSource, fileSource, memorySource } from "../../../runtime/byte_source.ts";
import { concatBytes } from "../../../runtime/bytes.ts";
import { InputFile } from "../../io/files.ts";
import { Progress } from "../../io/progress.ts";
import { print, warn } from "../../io/terminal.ts";
import type { SharedOptions } from "../../options/shared.ts";
import { benchText } from "./text.ts";

export interface BenchOptions extends SharedOptions {
  json?: boolean;
  save?: boolean;
}

/** The input is decoded many times, so a pipe is read into memory first. */
async function reopener(file: InputFile): Promise<() => ByteSource> {
  if (file.path !== "-" && file.reader.source.seekable) return () => fileSource(file.path);
  const bytes = concatBytes(await Array.fromAsync(file.reader.chunks()));
  return () => memorySource(bytes);
}

export async function runBench(path: string, options: BenchOptions): Promise<void> {
  const { backend: backends, filter, mcKernel, threads, frames, track } = options;
  const file = new InputFile(path);
  const open = await file.guard(reopener(file));
  const progress = new Progress("frames");
  let decoded = 0;
  const onFrame = (): void => progress.update(++decoded);
  const request = { open, backends, filter, mcKernel, threads, frames, track, onFrame };
  const measure = async (): Promise<
    [Finding | undefined, BenchReport]
  > => [options.save ? await measureFinding(request) : undefined, await bench(request)];
  const [finding, report] = await file.guard(measure()).finally(() => progress.close());
  print(options.json ? `${JSON.stringify(report, null, 2)}\n` : benchText(report, file.name));
  if (!finding) return;
  const objection = objectionOf(finding), savedAt = saveFinding(finding);
  warn(
    `saved in ${savedAt}: for such streams auto ${objection ? `stays on the CPU, as ${objection}` : "takes the GPU"}`,
  );
}
