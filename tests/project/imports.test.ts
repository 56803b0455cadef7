import assert from "node:assert/strict";
import { globSync, readFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { test } from "node:test";
import { CODECS } from "../../codecs/mod.ts";
import { ROOT } from "../helpers/files.ts";

const LAYERS = ["cli", "analysis", "pipeline", "gpu", "codecs", "runtime"];

const sources = globSync(`{${LAYERS}}/**/*.ts`, { cwd: ROOT }).map((file) => {
  const text = readFileSync(join(ROOT, file), "utf8");
  const imports = [...text.matchAll(/(?:from |import\(?\s*)"(\.[^"]+\.ts)"/g)];
  return { file, text, imports: imports.map(([, target]) => posix.join(dirname(file), target)) };
});
const importsWhere = (isWrong) =>
  sources.flatMap(({ file, imports }) => imports.filter((to) => isWrong(file, to)).map((to) => `${file} -> ${to}`));

test("imports point one way: cli, analysis, pipeline, gpu, codecs, runtime", () => {
  const depth = (file) => LAYERS.indexOf(file.split("/")[0]);
  assert.ok(importsWhere((from, to) => depth(to) > depth(from)).length > 50);
  assert.deepEqual(importsWhere((from, to) => depth(to) < depth(from)), []);
});

test("the pipeline knows no codec but through the table, and no codec knows another", () => {
  const codecOf = (file) => CODECS.find(({ name }) => file.split("/")[1] === name)?.name;
  const crosses = (from, to) =>
    codecOf(to) && (from.startsWith("pipeline/") || (codecOf(from) ?? codecOf(to)) !== codecOf(to));
  assert.deepEqual(importsWhere(crosses), []);
});

test("only the command line prints or exits", () => {
  const loud = sources.filter(({ file, text }) =>
    !file.startsWith("cli/") && /^(?!\s*\*).*(console\.\w+\(|\.exit\(|process\.std(out|err))/m.test(text)
  );
  assert.deepEqual(loud.map(({ file }) => file), []);
});
