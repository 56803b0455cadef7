import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { bench } from "../../analysis/bench/bench.ts";
import { benchText } from "../../cli/commands/bench/text.ts";
import { loadCodec } from "../../codecs/mod.ts";
import { Gpu } from "../../gpu/common/device.ts";
import { loadGpuCodec } from "../../gpu/mod.ts";
import { FILTERS } from "../../pipeline/engine/plan.ts";
import { fileSource } from "../../runtime/byte_source.ts";
import { pelpipe, shell } from "../helpers/cli.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { CODECS, interFixture, LATER_STAGES } from "./streams.ts";

const ALL_GPU = Object.fromEntries(LATER_STAGES.map((stage) => [stage, "gpu"]));

test("bench gives each stage's time and share on the CPU, from a pipe too", async () => {
  const { path, frames } = await interFixture("hevc");
  const { status, stdout } = pelpipe(["bench", "--backend", "cpu", "--json"], { input: readFileSync(path) });
  assert.equal(status, 0);
  const report = JSON.parse(stdout);
  assert.deepEqual([report.codec, report.frames, report.adapter, report.runs.length], ["hevc", frames, null, 1]);
  const [{ stages, dispatches, fps }] = report.runs;
  assert.deepEqual(stages.map((stage) => stage.name), ["parse", ...LATER_STAGES]);
  assert.ok(stages.every((stage) => stage.ms > 0) && fps > 0 && dispatches === 0);
  assert.ok(Math.abs(stages.reduce((sum, stage) => sum + stage.share, 0) - 1) < 1e-9);
  assert.match(benchText(report, "clip"), /^deblock +\d+\.\d{3} +\d+\.\d%$/m);
});

gpuTest("bench times GPU kernels apart from transfers", async () => {
  const { path } = await interFixture("hevc");
  const report = await bench({ open: () => fileSource(path), backends: ALL_GPU });
  const [run] = report.runs;
  assert.deepEqual([run.backend, run.waits], ["gpu", 1]);
  assert.deepEqual(run.stages[2].parts.map((part) => part.name), ["intra", "motion"]);
  assert.deepEqual(run.transfers.map((line) => line.name), ["upload", "pack", "download", "copies on the GPU", "host"]);
  assert.ok(run.bytes_up > 0 && run.bytes_down > 0 && run.stages.slice(1).every((stage) => stage.dispatches > 0));
  if (report.adapter.timestamps) assert.ok([...run.stages, ...run.transfers].every((line) => line.ms > 0));
  assert.equal(/is software/.test(benchText(report, "clip")), report.adapter.software);
});

for (const name of CODECS.filter((name) => name !== "hevc")) {
  gpuTest(`${name}: bench puts the filters and motion kernels side by side`, async () => {
    const codec = await loadCodec(name);
    const { motionKernels = [null] } = await loadGpuCodec(codec);
    const filters = codec.filters.length > 1 ? FILTERS.filter((filter) => codec.filters.includes(filter)) : [null];
    const { path } = await interFixture(name);
    const { runs } = await bench({ open: () => fileSource(path), backends: ALL_GPU, frames: 3 });
    assert.deepEqual(
      runs.map((run) => `${run.filter} ${run.mc_kernel}`).sort(),
      filters.flatMap((filter) => motionKernels.map((kernel) => `${filter} ${kernel}`)).sort(),
    );
    assert.ok(runs.every((run) => run.stages.find(({ name }) => name === "deblock").dispatches > 0));
  });
}

gpuTest("every stage of a pipe runs on the GPU in a process of its own", async () => {
  const { path, md5 } = await interFixture("hevc");
  const stages = LATER_STAGES.map((stage) => `pelpipe ${stage} --backend gpu --verbose`);
  const { status, stdout, stderr } = shell(`pelpipe parse "$1" | ${stages.join(" | ")} --md5`, [path]);
  assert.deepEqual([status, stdout], [0, `${md5}\n`], stderr);
  for (const stage of LATER_STAGES) assert.match(stderr, new RegExp(`${stage} on the GPU`));
});

gpuTest("devices lists the adapter in use first, and says whether it is software", async () => {
  const { name, software } = (await Gpu.shared()).adapter;
  const { cpu, adapters } = JSON.parse(pelpipe(["devices", "--json"]).stdout);
  assert.deepEqual(cpu.wasm_features, ["simd", "threads"]);
  assert.deepEqual([adapters[0].name, adapters[0].software], [name, software]);
  if (/llvmpipe|swiftshader/i.test(name)) assert.ok(software);
});
