import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { loadCodec } from "../../codecs/mod.ts";
import { loadGpuCodec } from "../../gpu/mod.ts";
import { md5Of } from "../../scripts/decode_modes.ts";
import { fixtures } from "../helpers/files.ts";
import { gpuTest } from "../helpers/gpu.ts";
import {
  CODECS,
  crossComponentRecords,
  fieldFixture,
  inputOf,
  interFixture,
  openFile,
  picturesOf,
  recordsAfter,
  throughTheWire,
} from "./streams.ts";

/** Between them, every stage has work to do, changes the size, and makes a frame that references must not see. */
const AV1_SAMPLES = ["super-resolution-yuv444-10bit.ivf", "grain.ivf"];

function everyMix(stages) {
  return Array.from(
    { length: 2 ** stages.length },
    (_, mix) => stages.map((stage, bit) => `${stage}=${mix >> bit & 1 ? "gpu" : "cpu"}`).join(","),
  );
}

/** Of many stages, only the mixes that change backend at most twice. */
function usualMixes(stages) {
  return everyMix(stages).filter((mix) => stages.length <= 4 || mix.match(/([cg]pu)(?!,\w+=\1)/g).length <= 3);
}

/** `deepEqual` runs out of memory describing how whole sections differ. */
function checksumsOf(records) {
  return picturesOf(records).map(({ sections }) =>
    Object.fromEntries(Object.entries(sections).map(([name, bytes]) => [name, `${bytes.length} ${crc32(bytes)}`]))
  );
}

for (const name of CODECS) {
  const codec = await loadCodec(name);
  const stages = codec.stages.slice(1).map(({ name }) => name);
  const samples = async () =>
    name === "av1"
      ? fixtures(name).filter(({ file }) => AV1_SAMPLES.includes(file))
      : [await interFixture(name), ...[await fieldFixture(name)].filter(Boolean)];

  gpuTest(`${name}: every fixture gives its MD5 on the GPU`, async () => {
    for (
      const { file, path, flags, md5, optional } of [
        ...fixtures(name),
        ...fixtures("written").filter(({ suite }) => suite === name),
      ]
    ) {
      if (!optional) assert.equal(await md5Of(path, "decode", ["--backend=gpu", ...flags]), md5, file);
    }
  }, 300_000);

  gpuTest(`${name}: every mix of backends gives the same pictures`, async () => {
    for (const { file, path, flags, md5 } of await samples()) {
      for (const mix of usualMixes(stages)) {
        assert.equal(await md5Of(path, "decode", [`--backend=${mix}`, ...flags]), md5, `${file} with ${mix}`);
      }
    }
  });

  gpuTest(`${name}: each GPU stage alone writes the records that the CPU stage writes`, async () => {
    for (const { file, path } of await samples()) {
      let records = await recordsAfter(await openFile(path), ["parse"]);
      for (const stage of stages) {
        const onGpu = await recordsAfter(inputOf(records), [stage], { backends: { [stage]: "gpu" } });
        records = await recordsAfter(inputOf(records), [stage]);
        assert.ok(picturesOf(records).length > 0);
        assert.deepEqual(onGpu, records, `${stage} of ${file}`);
      }
    }
  });

  gpuTest(`${name}: records that keep their sections are the same from any backend`, async () => {
    for (const { file, path } of await samples()) {
      const parsed = await recordsAfter(await openFile(path), ["parse"], { keepSections: true });
      // Each run is a process of a pipe, and each of its stages is on the GPU or not.
      const after = async (runs, isOnGpu) => {
        let records = parsed;
        for (const run of runs) {
          const backends = Object.fromEntries(
            run.map((stage) => [stage, isOnGpu(stages.indexOf(stage)) ? "gpu" : "cpu"]),
          );
          records = await recordsAfter(await throughTheWire(records), run, { backends });
        }
        return checksumsOf(records);
      };
      assert.deepEqual(await after([stages], () => true), await after([stages], () => false), `${file} in one run`);
      const pipe = stages.map((stage) => [stage]), expected = await after(pipe, () => false);
      for (const parity of [0, 1]) assert.deepEqual(await after(pipe, (index) => index % 2 === parity), expected, file);
    }
  });

  gpuTest(`${name}: a lost reference is concealed alike on both backends`, async () => {
    const records = await recordsAfter(await openFile((await interFixture(name)).path), ["parse"]);
    const victim = picturesOf(records).find(({ header }) => header.references.length > 0);
    victim.header.references = victim.header.references.map(() => -1);
    const onCpu = await recordsAfter(inputOf(records), stages);
    assert.ok(picturesOf(onCpu).some(({ header }) => header.damage));
    const backends = Object.fromEntries(stages.map((stage) => [stage, "gpu"]));
    assert.deepEqual(await recordsAfter(inputOf(records), stages, { backends }), onCpu);
  });

  for (const filter of codec.filters.slice(1)) {
    gpuTest(`${name}: the ${filter} filter gives the same pictures in every mix`, async () => {
      const { path } = await interFixture(name);
      const [expected, ...others] = everyMix(["predict", "deblock"]).map((
        mix,
      ) => [`--backend=cpu,${mix}`, `--filter=${filter}`]);
      const md5 = await md5Of(path, "decode", expected);
      for (const flags of others) assert.equal(await md5Of(path, "decode", flags), md5, flags[0]);
    });
  }

  for (const kernel of (await loadGpuCodec(codec)).motionKernels?.slice(1) ?? []) {
    gpuTest(`${name}: the ${kernel} motion kernel gives the same pictures`, async () => {
      const { path, flags, md5 } = await interFixture(name);
      assert.equal(await md5Of(path, "decode", ["--backend=gpu", `--mc-kernel=${kernel}`, ...flags]), md5);
    });
  }
}

gpuTest("hevc: cross-component prediction is alike on both backends", async () => {
  const records = await crossComponentRecords();
  const onGpu = await recordsAfter(inputOf(records), ["dit"], { backends: { dit: "gpu" } });
  assert.deepEqual(onGpu, await recordsAfter(inputOf(records), ["dit"]));
});
