/**
 * Checks a folder of AV1 streams beyond its manifest: the first frame after each stage against stages.tsv, and the
 * optional streams, whose MD5s are those of all layers.
 *
 *     deno run -A scripts/av1_stages.ts FOLDER
 */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { md5Of } from "./decode_modes.ts";
import { readManifest } from "./manifest.ts";

const [folder] = process.argv.slice(2);
const [[, ...stages], ...rows] = readFileSync(join(folder, "stages.tsv"), "utf8").trim().split("\n")
  .map((line) => line.split("\t"));
const checks = [
  ...rows.flatMap(([file, ...md5s]) =>
    md5s.map((md5, index) => ({ file, md5, flags: ["--frames=1", `--until=${stages[index]}`] }))
  ),
  ...readManifest(folder).filter(({ optional }) => optional).map((vector) => ({ ...vector, flags: ["--all-layers"] })),
];
let failed = 0;
for (const { file, md5, flags } of checks) {
  if (await md5Of(join(folder, file), "decode", flags) === md5) continue;
  console.log(`failed ${file} ${flags.join(" ")}`);
  failed++;
}
console.log(`${checks.length - failed} passed, ${failed} failed`);
process.exit(failed > 0 || checks.length === 0 ? 1 : 0);
