import assert from "node:assert/strict";
import { globSync, readFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { test } from "node:test";
import { CODECS, pipeStages } from "../../codecs/mod.ts";
import { ROOT } from "../helpers/files.ts";

const LAYERS = ["web", "cli", "analysis", "pipeline", "gpu", "codecs", "runtime"];

const sources = globSync(`{${LAYERS}}/**/*.ts`, { cwd: ROOT }).map((file) => {
  const code = readFileSync(join(ROOT, file), "utf8").replace(/\/\*.*?\*\/|(?<=^|\s)\/\/[^\n]*/gs, "");
  const imports = [...code.matchAll(/(?:from |import\(?\s*)"(\.[^"]+\.ts)"/g)];
  return { file, code, imports: imports.map(([, target]) => posix.join(dirname(file), target)) };
});
const edges = sources.flatMap(({ file, imports }) => imports.map((to) => [file, to]));
const importsWhere = (isWrong) => edges.filter(([from, to]) => isWrong(from, to)).map((edge) => edge.join(" -> "));
const filesWith = (pattern, mayHaveIt) =>
  sources.filter(({ file, code }) => !mayHaveIt.test(file) && pattern.test(code)).map(({ file }) => file);
const codecOf = (file) => CODECS.find(({ name }) => file.split("/")[1] === name)?.name;

/** The first circle in a graph, or undefined. */
function findCircle(pairs) {
  const targets = Map.groupBy(pairs, ([from]) => from), cleared = new Set();
  const visit = (node, path) => {
    if (path.includes(node)) return [...path.slice(path.indexOf(node)), node];
    if (cleared.has(node)) return undefined;
    for (const [, to] of targets.get(node) ?? []) {
      const circle = visit(to, [...path, node]);
      if (circle) return circle;
    }
    cleared.add(node);
  };
  return [...targets.keys()].map((node) => visit(node, [])).find(Boolean);
}

test("imports point one way: cli, analysis, pipeline, gpu, codecs, runtime", () => {
  const depth = (file) => LAYERS.indexOf(file.split("/")[0]);
  assert.ok(importsWhere((from, to) => depth(to) > depth(from)).length > 50);
  assert.deepEqual(importsWhere((from, to) => depth(to) < depth(from)), []);
});

test("no files import each other in a circle, and no folders that lie side by side", () => {
  assert.deepEqual(findCircle([["a", "b"], ["b", "c"], ["c", "b"]]), ["b", "c", "b"]);
  assert.equal(findCircle(edges), undefined);
  const folderEdges = edges.flatMap((edge) => {
    const [from, to] = edge.map((file) => file.split("/").slice(0, -1));
    const fork = from.findIndex((name, i) => name !== to[i]);
    return fork < 0 || fork >= to.length ? [] : [[from, to].map((path) => path.slice(0, fork + 1).join("/"))];
  });
  assert.equal(findCircle(folderEdges), undefined);
});

test("the pipeline knows no codec but through the table, and no codec knows another", () => {
  const crosses = (from, to) =>
    codecOf(to) && (from.startsWith("pipeline/") || (codecOf(from) ?? codecOf(to)) !== codecOf(to));
  assert.deepEqual(importsWhere(crosses), []);
});

test("only codecs name a stage, and the library where it exports one or draws its parameters", () => {
  const names = new RegExp(`"(${pipeStages().map(({ name }) => name).join("|")})"`);
  const mayName = new RegExp(`^(codecs/|gpu/(${CODECS.map(({ name }) => name).join("|")})/)`);
  assert.deepEqual(filesWith(names, mayName).sort(), ["analysis/inspect/overlay_names.ts", "pipeline/stages.ts"]);
});

test("only runtime/ and cli/ name a runtime", () => {
  assert.deepEqual(
    filesWith(
      /"(node|bun):|\b(Deno|Bun|Buffer|process|navigator)\.\w/,
      /^(runtime\/|cli\/)/,
    ),
    [],
  );
});

test("only the command line prints or exits", () => {
  assert.deepEqual(filesWith(/console\.\w+\(|\.exit\(|process\.std(out|err)/, /^cli\//), []);
});

test("a decode loads no package and no Node module before it needs one", () => {
  const firstLoaded = /^(?:import|export) (?!type )[^;]*?from "([^"]+)"/gm;
  const starts = ["cli/main.ts", "pipeline/engine/decoder.ts", "pipeline/engine/worker.ts", "runtime/user_cache.ts"];
  const reached = new Set([...starts, ...CODECS.map(({ name }) => `codecs/${name}/mod.ts`)]), foreign = [];
  for (const file of reached) {
    for (const [, target] of sources.find((source) => source.file === file)?.code.matchAll(firstLoaded) ?? []) {
      if (target.startsWith(".")) reached.add(posix.join(dirname(file), target));
      else foreign.push(`${file} -> ${target}`);
    }
  }
  assert.ok(reached.has("runtime/byte_sink.ts"));
  assert.deepEqual(foreign, []);
});
