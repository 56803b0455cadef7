import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "csv-parse/sync";
import { slurmScript } from "../../analysis/experiment/job_scripts.ts";
import { PELPIPE } from "../../scripts/decode_modes.ts";
import { pelpipe, run, shell, toolTest } from "../helpers/cli.ts";
import { withTempFolder } from "../helpers/files.ts";
import { movingClip, toY4m } from "./pictures.ts";

const ODD_NAME = `=a <b>&'$(touch x) é`;
const ARGS = [
  "experiment",
  `${ODD_NAME}.y4m`,
  "-o",
  "o ut",
  "--structure",
  "low-delay",
  "--qp",
  "20,50",
  "--filter",
  "av1",
];

function withClip(body) {
  return withTempFolder((cwd) => {
    writeFileSync(join(cwd, `${ODD_NAME}.y4m`), toY4m(movingClip({ width: 48, height: 40 }, 3)));
    return body(cwd, (name) => readFileSync(join(cwd, "o ut", name), "utf8"));
  });
}

test("an experiment writes its three files, and its figures are those of compare and bdrate", () =>
  withClip((cwd, read) => {
    const { status, stdout, stderr } = pelpipe([...ARGS, "--threads", "2"], { cwd });
    assert.equal(status, 0, stderr);
    assert.match(stdout, /av1 against vp9 +low-delay\nQP \[20, 50\] +[-+]?\d+\.\d\d%/);
    const { version, points, table } = JSON.parse(read("results.json"));
    assert.deepEqual([version, points.length], [1, 4]);
    const measured = JSON.parse(
      pelpipe(["compare", ARGS[1], join("o ut", points[3].stream), "--json"], { cwd }).stdout,
    );
    assert.deepEqual(points[3].psnr, measured.psnr);
    assert.equal(points[3].bytes, statSync(join(cwd, "o ut", points[3].stream)).size - 32 - 3 * 12);

    const lines = read("results.csv").trim().split("\n");
    for (const filter of ["vp9", "av1"]) {
      writeFileSync(join(cwd, filter), lines.filter((line, i) => i === 0 || line.includes(`,${filter},`)).join("\n"));
    }
    assert.equal(
      JSON.parse(pelpipe(["bdrate", "vp9", "av1", "--json"], { cwd }).stdout).bd_rate_percent,
      table[0].psnr_y.mean,
    );
    assert.equal(parse(read("results.csv"))[1][0], `'${ODD_NAME}`);
    const page = read("report.html");
    assert.ok(page.includes("=a &#60;b&#62;") && !page.includes("=a <b>") && !/<script|https?:/.test(page));
    assert.equal(page.match(/<img /g).length, 3);
  }));

test("a second run redoes only the jobs that are missing, cut short or of other content", () =>
  withClip((cwd, read) => {
    const again = () => pelpipe([...ARGS, "--threads", "1"], { cwd }).stderr;
    assert.match(again(), /0 stored, 4 to run/);
    const { points } = JSON.parse(read("results.json"));
    const stream = (i) => join(cwd, "o ut", points[i].stream);
    const written = statSync(stream(2)).mtimeMs;
    rmSync(stream(0).replace(/ivf$/, "json"));
    writeFileSync(stream(1), "DKIF");
    assert.match(pelpipe([...ARGS, "--collect"], { cwd }).stderr, /2 of 4 jobs are not done/);
    assert.match(again(), /2 stored, 2 to run/);
    assert.equal(statSync(stream(2)).mtimeMs, written);
    assert.deepEqual(JSON.parse(read("results.json")).points.map(({ psnr }) => psnr), points.map(({ psnr }) => psnr));
    writeFileSync(join(cwd, ARGS[1]), toY4m(movingClip({ width: 48, height: 40 }, 4).slice(1)));
    assert.match(again(), /0 stored, 4 to run/);
  }));

test("the workers of a killed run stop in mid-job, and the next run keeps what was finished", () =>
  withTempFolder((cwd) => {
    writeFileSync(join(cwd, "short.y4m"), toY4m(movingClip({ width: 16, height: 16 }, 1)));
    const frames = movingClip({ width: 64, height: 64 }, 20);
    writeFileSync(join(cwd, "long.y4m"), toY4m(Array(150).fill(frames).flat()));
    // The workers hold the pipe to `cat`, so the script ends only when they have.
    const options = "-o out --structure low-delay --qp 0 --filter vp9 --no-report";
    const script = `{ "$@" experiment long.y4m short.y4m ${options} --threads 2 &
      until ls out/store/*.json > /dev/null 2>&1; do sleep 0.05; done; kill -KILL $!; } 2>&1 | cat >&2
      ls out/store/*.json | wc -l; pelpipe experiment long.y4m short.y4m ${options} --print-jobs`;
    assert.match(shell(script, PELPIPE, { cwd }).stdout, /^1\n[^\n]*long\.y4m[^\n]*\n$/);
  }));

function checkExport(script) {
  return withClip((cwd) => {
    const { status, stdout, stderr } = shell(`${script} && pelpipe "$@" --collect`, ARGS, { cwd });
    assert.equal(status, 0, stderr);
    assert.match(stdout, /av1 against vp9/);
    assert.deepEqual(readdirSync(cwd).filter((name) => name !== "jobs").sort(), [ARGS[1], "o ut"]);
  });
}

test("printed jobs run in a plain shell from any folder", () =>
  checkExport('mkdir jobs && pelpipe "$@" --print-jobs | (cd jobs && sh -e) && rmdir jobs'));

toolTest("parallel", "printed jobs run under GNU parallel", () => checkExport('pelpipe "$@" --print-jobs | parallel'));

test("a Slurm array stays within 1000 tasks, runs each job once, and fails if one does", () => {
  const script = slurmScript(Array.from({ length: 2003 }, (_, job) => job === 5 ? ["false"] : ["echo", `it's ${job}`]));
  const task = (id) => run(["sh"], { input: script, env: { SLURM_ARRAY_TASK_ID: `${id}` } });
  assert.match(script, /^#SBATCH --array=0-999$[^]*--output=slurm-%A\.out\n#SBATCH --open-mode=append$/m);
  assert.deepEqual([task(2).stdout, task(2).status], ["it's 2\nit's 1002\nit's 2002\n", 0]);
  assert.deepEqual([task(5).stdout, task(5).status], ["it's 1005\n", 1]);
});

test("replicates, the controls and the ablation run on a 10-bit clip, also as printed jobs", () =>
  withTempFolder((cwd) => {
    writeFileSync(join(cwd, "deep.y4m"), toY4m(movingClip({ width: 72, height: 40, bitDepth: 10 }, 4)));
    const args =
      "experiment deep.y4m -o out --structure low-delay --qp 30,50 --filter none,null,ablation --replicates 2";
    const { stderr } = shell(`pelpipe ${args} --print-jobs | tail -1 | sh && pelpipe ${args} --threads 1`, [], { cwd });
    assert.match(stderr, /deep is rounded to 8 bits[^]*36 jobs: 1 stored, 35 to run/);
    const { costs, points } = JSON.parse(readFileSync(join(cwd, "out", "results.json"), "utf8"));
    const cost = Object.fromEntries(costs.map((cost) => [cost.filter, cost]));
    assert.deepEqual([cost.vp9, cost["vp9+order"], cost.none].map((cost) => cost.gpu_dispatches), [62, 47, 0]);
    assert.ok(cost.none.edges === 0 && cost["vp9+no-16"].reads < cost["vp9+no-16"].edges);
    const psnrs = points.filter(({ filter }) => ["vp9", "null"].includes(filter)).map(({ psnr }) => psnr.y);
    assert.ok(new Set(psnrs).size > 4 && psnrs.every((psnr) => psnr > 25), `${psnrs}`);
  }));

test("a path through a file, and a filter that does not exist, are clear errors", () =>
  withClip((cwd) => {
    for (const args of [ARGS.with(1, `${ARGS[1]}/a.y4m`), ARGS.with(3, `${ARGS[1]}/out`)]) {
      const { status, stderr } = pelpipe(args, { cwd });
      assert.match(stderr, /cannot .*: a part of the path is not a directory\n$/);
      assert.equal(status, 1);
    }
    assert.equal(pelpipe([...ARGS, "--filter", "av2"], { cwd }).status, 2);
  }));
