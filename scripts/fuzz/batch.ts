/** A process that runs a range of seeds, and says on standard output where it is, so that a hang has a name. */

import process from "node:process";
import { print } from "../../cli/io/terminal.ts";
import { Corpus, type Target } from "./cases.ts";
import { judge } from "./judge.ts";

export interface Batch {
  folder: string;
  target: Target;
  firstSeed: number;
  count: number;
  gpu?: boolean;
}

/** One line as a case starts, and one more if it shows a fault. */
export interface BatchReport {
  seed: number;
  fault?: string;
}

const { folder, target, firstSeed, count, gpu }: Batch = JSON.parse(process.argv[2]);
const corpus = new Corpus(folder);
const report = (line: BatchReport): void => print(`${JSON.stringify(line)}\n`);
for (let seed = firstSeed; seed < firstSeed + count; seed++) {
  report({ seed });
  const fault = await judge(target, await corpus.makeCase(target, seed), seed, gpu);
  if (fault) report({ seed, fault });
}
process.exit(0);
