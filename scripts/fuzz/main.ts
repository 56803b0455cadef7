/** The long fuzzing run. See `deno task fuzz --help`. */

import { Command, Option } from "commander";
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import process from "node:process";
import { examples } from "../../cli/options/declare.ts";
import { integerBetween } from "../../cli/options/values.ts";
import { Corpus, type Target, TARGETS } from "./cases.ts";
import { supervise } from "./supervise.ts";

const BATCH_CASES = 300;
/** More faults than this are one fault many times. */
const MAX_FAULTS = 40;

const program = new Command("deno task fuzz")
  .description("Decodes seeded mutations of the streams in a folder, and saves each input that is mishandled.")
  .argument("<folder>", "has a manifest.tsv, such as fixtures/hevc")
  .addOption(new Option("--target <targets...>", "what to mutate").choices(TARGETS).default(["bitstream", "records"]))
  .option("--minutes <n>", "how long to go on", integerBetween(1), 20)
  .option("--seed <n>", "the first seed", integerBetween(0), 0)
  .option("--count <n>", "stop after this many cases of each target", integerBetween(1), Infinity)
  .option("--gpu", "also run each case on the GPU backend")
  .option("--save <folder>", "where to put the inputs", "build/fuzz")
  .addHelpText(
    "after",
    examples("deno task fuzz fixtures/vp9", "deno task fuzz fixtures/hevc --target records --seed 1234 --count 1"),
  )
  .parse();

const { target: targets, minutes, seed: firstSeed, count, gpu, save } = program.opts<
  { target: Target[]; minutes: number; seed: number; count: number; gpu?: boolean; save: string }
>();
const folder = resolve(process.env.INIT_CWD ?? ".", program.args[0]);
const corpus = new Corpus(folder);
const deadline = Date.now() + minutes * 60_000;
const done = new Map(targets.map((target) => [target, 0]));
let failed = 0;

while (Date.now() < deadline && failed < MAX_FAULTS) {
  const [target, cases] = [...done].sort((a, b) => a[1] - b[1])[0];
  if (cases >= count) break;
  const batch = { folder, target, gpu, firstSeed: firstSeed + cases, count: Math.min(BATCH_CASES, count - cases) };
  const { faults, nextSeed } = await supervise(batch);
  done.set(target, nextSeed - firstSeed);
  for (const { seed, fault } of faults) {
    const path = join(save, `${basename(folder)}-${target}-${seed}.bin`);
    mkdirSync(save, { recursive: true });
    writeFileSync(path, await corpus.makeCase(target, seed));
    console.log(`${path}: ${fault}`);
    failed++;
  }
}
console.log(`${[...done.values()].reduce((sum, cases) => sum + cases) - failed} passed, ${failed} failed`);
process.exit(failed > 0 ? 1 : 0);
