/** Checks folders of streams against their manifest.tsv. See `deno task conformance --help`. */

import { Command, Option } from "commander";
import { resolve } from "node:path";
import process from "node:process";
import { examples } from "../cli/options/declare.ts";
import { integerBetween } from "../cli/options/values.ts";
import { messageOf, PelpipeError } from "../runtime/errors.ts";
import { md5Of, type Mode, MODES } from "./decode_modes.ts";
import { readManifest, type Vector } from "./manifest.ts";

interface Options {
  mode: Mode;
  backend: string;
  mcKernel?: string;
  threads?: string;
  name?: RegExp;
  suite?: string;
  maxFrames: number;
  maxSamples: number;
  every: number;
  bail?: boolean;
  verbose?: boolean;
}

interface Outcome {
  verdict: "passed" | "failed" | "refused";
  detail?: string;
}

function select(vectors: Vector[], { name, suite, maxFrames, maxSamples, every }: Options): Vector[] {
  return vectors
    .filter((vector) => (name?.test(vector.file) ?? true) && vector.suite === (suite ?? vector.suite))
    .filter(({ width, height, frames }) => frames <= maxFrames && width * height * frames <= maxSamples * 1e6)
    .filter((_, index) => index % every === 0);
}

async function check(vector: Vector, { mode, backend, mcKernel, threads }: Options): Promise<Outcome> {
  const flags = [`--backend=${backend}`, ...vector.flags];
  if (threads) flags.push(`--threads=${threads}`);
  if (mcKernel) flags.push(`--mc-kernel=${mcKernel}`);
  try {
    const md5 = await md5Of(vector.path, mode, flags);
    return md5 === vector.md5 ? { verdict: "passed" } : { verdict: "failed", detail: `wrong MD5 ${md5}` };
  } catch (error) {
    const isRefusal = vector.optional && error instanceof PelpipeError && error.kind === "unsupported";
    return { verdict: isRefusal ? "refused" : "failed", detail: messageOf(error) };
  }
}

function readFolder(folder: string): Vector[] {
  try {
    // A task runs in the project's root; INIT_CWD is where it was called.
    return readManifest(resolve(process.env.INIT_CWD ?? ".", folder));
  } catch (error) {
    return program.error(`cannot read the manifest of ${folder}: ${messageOf(error)}`);
  }
}

const program: Command = new Command("deno task conformance")
  .description("Decodes the streams that each folder's manifest.tsv lists, and compares their MD5s.")
  .argument("<folder...>")
  .addOption(
    new Option("--mode <mode>", "decode; stages: one by one through the wire format; pipe: five processes")
      .choices(MODES).default("decode"),
  )
  .option("--backend <backend>", "as for pelpipe decode", "cpu")
  .option("--mc-kernel <kernel>", "as for pelpipe decode")
  .option("--threads <n>", "as for pelpipe decode")
  .option("--name <pattern>", "only files that match this regular expression", (text) => new RegExp(text))
  .option("--suite <suite>", "only this suite")
  .option("--max-frames <n>", "skip longer streams", integerBetween(1), Infinity)
  .option("--max-samples <millions>", "skip streams with more luma samples in all", integerBetween(1), Infinity)
  .option("--every <n>", "only every nth stream", integerBetween(1), 1)
  .option("--bail", "stop at the first failure")
  .option("-v, --verbose", "name the streams that pass too")
  .addHelpText("after", examples("deno task conformance fixtures/hevc --mode pipe --backend gpu"))
  .parse();

const options = program.opts<Options>();
const listed = program.args.flatMap(readFolder);
const vectors = select(listed, options);
const counts = { passed: 0, failed: 0, refused: 0 };
for (const vector of vectors) {
  const { verdict, detail } = await check(vector, options);
  counts[verdict]++;
  if (verdict !== "passed" || options.verbose) console.log(`${verdict} ${vector.file}${detail ? `: ${detail}` : ""}`);
  if (verdict === "failed" && options.bail) break;
}
if (vectors.length < listed.length) console.log(`${listed.length - vectors.length} not selected`);
if (counts.refused > 0) console.log(`${counts.refused} optional refused`);
console.log(`${counts.passed} passed, ${counts.failed} failed`);
process.exit(counts.failed > 0 || vectors.length === 0 ? 1 : 0);
