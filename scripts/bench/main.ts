/**
 * Times pelpipe against native FFmpeg and the WebAssembly decoders on the streams in a folder's manifest.tsv.
 *
 *     deno task bench DIR [--rounds N] [--name REGEX] [--only REGEX] [--long]
 *
 * `--name` selects streams and `--only` contenders. `--long` also measures memory at ten times the length.
 */

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, parse, resolve } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { messageOf } from "../../runtime/errors.ts";
import { readManifest, type Vector } from "../manifest.ts";
import { contenders, decodeCommand, DENO } from "./contenders.ts";
import { profileWork } from "./critical_path.ts";
import { measureMedians, runOnce } from "./measure.ts";
import { report, type StreamResult } from "./report.ts";
import { repeatStream } from "./streams.ts";

const REPEATS = 4;
const START_UP_ROUNDS = 21;
/** The critical path is found with as many pictures under way as this many threads get. */
const PLANNED_THREADS = 16;
const TINY_STREAM = join(import.meta.dirname!, "../../fixtures/hevc/main-weighted.hevc");

const { values, positionals } = parseArgs({
  options: {
    rounds: { type: "string", default: "3" },
    name: { type: "string", default: "" },
    only: { type: "string", default: "" },
    long: { type: "boolean" },
  },
  allowPositionals: true,
});

async function benchStream(vector: Vector, folder: string): Promise<StreamResult> {
  console.error(`timing ${vector.file}`);
  const stream = repeatStream(vector, REPEATS, folder);
  const commands = Object.entries(contenders(stream)).filter(([name]) => new RegExp(values.only).test(name));
  return {
    name: parse(vector.file).name,
    runs: measureMedians(Object.fromEntries(commands), Number(values.rounds)),
    long: values.long ? runOnce(decodeCommand(repeatStream(vector, 10 * REPEATS, folder).path, 2)) : undefined,
    work: await profileWork(stream.path, PLANNED_THREADS),
  };
}

function startUpLine(folder: string): string {
  const empty = join(folder, "empty.ts");
  writeFileSync(empty, "");
  const runs = measureMedians({ empty: [...DENO, empty], tiny: decodeCommand(TINY_STREAM, 2) }, START_UP_ROUNDS);
  const [emptyMs, tinyMs] = [runs.empty, runs.tiny].map(({ seconds }) => Math.round(1000 * seconds));
  return `A tiny stream takes ${tinyMs} ms, ${tinyMs - emptyMs} ms more than an empty Deno program.`;
}

if (positionals.length !== 1 || !(Number(values.rounds) >= 1)) {
  console.error("usage: deno task bench DIR [--rounds N] [--name REGEX] [--only REGEX] [--long]");
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), "pelpipe-bench-"));
try {
  const results: StreamResult[] = [];
  for (const vector of readManifest(resolve(process.env.INIT_CWD ?? ".", positionals[0]))) {
    if (new RegExp(values.name).test(vector.file)) results.push(await benchStream(vector, folder));
  }
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Deno ${Deno.version.deno}\n`);
  console.log(report(results));
  console.log(startUpLine(folder));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
