/**
 * Compares the deblocking filters outside the loop, on libvpx's own streams, as a cross-check of `pelpipe experiment`.
 * Each stream is decoded once a filter through the shell pipeline. The references keep VP9's filter, so the rate is
 * the same and only the shown pictures differ. This favours VP9's filter, for which vpxenc chose the levels.
 *
 *     deno run -A examples/open_loop.ts CLIP.y4m...
 */

import $ from "dax";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const QPS = [32, 37, 42, 47];
const [ANCHOR, ...TESTED] = ["vp9", "av1-proposal", "av1"];
const VPXENC = "vpxenc --quiet --codec=vp9 --good --cpu-used=4 --lag-in-frames=0 --end-usage=q --tune=psnr --ivf".split(
  " ",
);
const SIGNED = new Intl.NumberFormat("en", {
  signDisplay: "exceptZero",
  minimumFractionDigits: 2,
  maximumFractionDigits: 2,
});
const MAIN = fileURLToPath(new URL("../cli/main.ts", import.meta.url));
const pelpipe = [process.execPath, ..."Deno" in globalThis ? ["run", "-A"] : [], MAIN];

/** The BD-rate of each tested filter, in percent. */
async function measure(clip: string, folder: string): Promise<number[]> {
  const [stream, predicted] = [join(folder, "stream.ivf"), join(folder, "predicted")];
  const curveOf = (filter: string): string => join(folder, `${filter}.csv`);
  for (const filter of [ANCHOR, ...TESTED]) writeFileSync(curveOf(filter), "rate,psnr\n");
  for (const qp of QPS) {
    await $`${VPXENC} --cq-level=${qp} -o ${stream} ${clip}`;
    await $`${pelpipe} parse ${stream} | ${pelpipe} dit | ${pelpipe} predict > ${$.path(predicted)}`;
    for (const filter of [ANCHOR, ...TESTED]) {
      const { psnr } = await $`${pelpipe} deblock ${predicted} --filter ${filter} | ${pelpipe} compare ${clip} - --json`
        .json();
      writeFileSync(curveOf(filter), `${statSync(stream).size},${psnr.y}\n`, { flag: "a" });
    }
  }
  const results = TESTED.map((filter) => $`${pelpipe} bdrate ${curveOf(ANCHOR)} ${curveOf(filter)} --json`.json());
  return (await Promise.all(results)).map((result) => result.bd_rate_percent);
}

function printRow(label: string, cells: (string | number)[]): void {
  const texts = cells.map((cell) => typeof cell === "number" ? `${SIGNED.format(cell)}%` : cell);
  console.log(label.padEnd(24) + texts.map((text) => text.padStart(14)).join(""));
}

const clips = process.argv.slice(2);
if (clips.length === 0 || !await $.commandExists("vpxenc")) {
  console.error("usage: open_loop.ts CLIP.y4m... (needs vpxenc)");
  process.exit(2);
}
const folder = mkdtempSync(join(tmpdir(), "pelpipe-open-loop-"));
try {
  printRow(`BD-rate against ${ANCHOR}`, TESTED);
  const rows: number[][] = [];
  for (const clip of clips) {
    rows.push(await measure(clip, folder));
    printRow(basename(clip), rows.at(-1)!);
  }
  printRow("mean", TESTED.map((_, i) => rows.reduce((sum, row) => sum + row[i], 0) / rows.length));
} finally {
  rmSync(folder, { recursive: true });
}
