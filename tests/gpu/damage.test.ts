import assert from "node:assert/strict";
import { Corpus } from "../../scripts/fuzz/cases.ts";
import { judge } from "../../scripts/fuzz/judge.ts";
import { fixturePath } from "../helpers/files.ts";
import { gpuTest } from "../helpers/gpu.ts";
import { CODECS } from "./streams.ts";

const CASES = 12;
const BEHAVIOURS = {
  bitstream: "a damaged stream is concealed on the GPU exactly as on the CPU",
  records: "altered records are refused or run to their end on the GPU",
};

for (const codec of CODECS) {
  for (const [target, behaviour] of Object.entries(BEHAVIOURS)) {
    gpuTest(`${codec}: ${behaviour}`, async () => {
      const corpus = new Corpus(fixturePath(codec));
      for (let seed = 0; seed < CASES; seed++) {
        assert.equal(await judge(target, await corpus.makeCase(target, seed), seed, true), undefined, `seed ${seed}`);
      }
    });
  }
}
