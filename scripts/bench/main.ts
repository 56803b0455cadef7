/**
 * Times pelpipe against FFmpeg, dav1d and the WebAssembly decoders on the streams in a folder's manifest.tsv.
 *
 * `--name` selects streams and `--only` contenders. `--long` also measures memory at ten times the length, and
 * `--work` each kernel's share and the critical path.
 */

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, parse, resolve } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { messageOf } from "../../runtime/errors.ts";
import { readManifest, type Vector } from "../manifest.ts";
import { BUILD_PACKAGE, contenders, decodeCommand, DENO, ffmpegCommand } from "./contenders.ts";
import { profileWork } from "./critical_path.ts";
import { measureMedians, runOnce } from "./measure.ts";
import { report, type StreamResult } from "./report.ts";
import { isAv1, repeatStream } from "./streams.ts";

const USAGE = "usage: deno task bench DIR [--rounds N] [--name REGEX] [--only REGEX] [--ffmpeg PROGRAM] " +
  "[--dav1d PROGRAM] [--long] [--work]";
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
    ffmpeg: { type: "string", default: "ffmpeg" },
    dav1d: { type: "string", default: "dav1d" },
    long: { type: "boolean" },
    work: { type: "boolean" },
  },
  allowPositionals: true,
});

function isChosen(contender: string): boolean {
  return new RegExp(values.only).test(contender);
}

/** A program's title with its version, so that no table leaves open which release it is about. */
function release(title: string, program: string, flag = "--version"): string {
  const { error, stdout, stderr } = spawnSync(program, [flag], { encoding: "utf8" });
  if (error) throw new Error(`the benchmark needs ${title}, and cannot run ${program}`);
  return `${title} ${/\d+\.[\d.]+/.exec(stdout + stderr)?.[0] ?? "of unknown version"}`;
}

function nativePeer(vector: Vector): string {
  return isAv1(vector) ? release("dav1d", values.dav1d) : release("FFmpeg", values.ffmpeg, "-version");
}

async function benchStream(vector: Vector, peer: string, folder: string): Promise<StreamResult> {
  console.error(`timing ${vector.file}`);
  const repeated = repeatStream(vector, REPEATS, folder);
  const commands = Object.entries(contenders(vector, repeated, values)).filter(([name]) => isChosen(name));
  return {
    name: parse(vector.file).name,
    peer,
    runs: measureMedians(Object.fromEntries(commands), Number(values.rounds)),
    long: values.long ? runOnce(decodeCommand(repeatStream(vector, 10 * REPEATS, folder).path, 2)) : undefined,
    work: values.work ? await profileWork(repeated.path, PLANNED_THREADS) : undefined,
  };
}

function startUpLine(folder: string): string {
  const script = join(folder, "empty.ts");
  writeFileSync(script, "");
  const { empty, tiny, ffmpeg } = measureMedians({
    empty: [...DENO, script],
    tiny: decodeCommand(TINY_STREAM, 2),
    ffmpeg: ffmpegCommand(TINY_STREAM, 2, values),
  }, START_UP_ROUNDS);
  const [emptyMs, tinyMs, ffmpegMs] = [empty, tiny, ffmpeg].map(({ seconds }) => Math.round(1000 * seconds));
  return `A tiny stream takes ${tinyMs} ms, ${(tiny.seconds / ffmpeg.seconds).toFixed(2)} times FFmpeg's ` +
    `${ffmpegMs} ms. An empty Deno program takes ${emptyMs} ms and ${empty.megabytes.toFixed(0)} MB.`;
}

if (positionals.length !== 1 || !(Number(values.rounds) >= 1)) {
  console.error(USAGE);
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), "pelpipe-bench-"));
try {
  const vectors = readManifest(resolve(process.env.INIT_CWD ?? ".", positionals[0]))
    .filter(({ file }) => new RegExp(values.name).test(file));
  const peers = vectors.map(nativePeer);
  const runtimes = ["Bun", "Node", "Chromium"].filter((title) =>
    [1, 2].some((n) => isChosen(`${title.toLowerCase()} ${n}`))
  );
  const releases = runtimes.map((title) => release(title, title.toLowerCase()));
  if (runtimes.some((title) => title !== "Bun")) runOnce([...BUILD_PACKAGE]);
  const results: StreamResult[] = [];
  for (const [i, vector] of vectors.entries()) results.push(await benchStream(vector, peers[i], folder));
  console.log(`${[cpus()[0].model, `${cpus().length} cores`, `Deno ${Deno.version.deno}`, ...releases].join(", ")}\n`);
  console.log(report(results));
  console.log(startUpLine(folder));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
