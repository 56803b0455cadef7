/**
 * Compiles the AssemblyScript kernels. Each `<folder>/kernels/mod.ts` becomes `build/<folder's name>.wasm`; under
 * `tests/` it becomes `build/test-<folder's name>.wasm`. A module whose sources are unchanged is skipped.
 * Unless modules are named, the inspector page is built too.
 *
 *     deno task build [--tests] [--names] [MODULE...]
 *
 * `--tests` builds the test modules too. `--names` keeps function names, for profilers and stack traces.
 */

import { createHash } from "node:crypto";
import { existsSync, globSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { STATIC_BYTES } from "../codecs/common/kernels/descriptors.ts";
import { MAX_PAGES, WASM_PAGE_BYTES } from "../runtime/kernel_modules.ts";
import { buildPage } from "./build_page.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

const COMPILER_FLAGS = [
  ...["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd,threads,relaxed-simd", "--use", "abort="],
  ...["--importMemory", "--sharedMemory", "--noExportMemory", "--maximumMemory", String(MAX_PAGES)],
  ...["--initialMemory", String(STATIC_BYTES / WASM_PAGE_BYTES)],
  // Drops all-zero data segments, so that a starting worker does not wipe the tables that `buildTables` filled.
  "--zeroFilledMemory",
  // Addresses are always 32 bits wide, so mixing them with i32 needs no casts.
  ...["--disableWarning", "201"],
  // Functions that pass vectors are exported to other kernel files only, never to JavaScript.
  ...["--disableWarning", "112"],
];

/** What a module was last built from. */
interface Stamp {
  sources: string[];
  digest: string;
}

function digestOf(flags: string[], sources: string[]): string {
  const hash = createHash("sha256").update(flags.join(" "));
  for (const source of sources) hash.update(existsSync(join(ROOT, source)) ? readFileSync(join(ROOT, source)) : "");
  return hash.digest("hex");
}

/**
 * Kernels are written so that Deno's tools accept them too: imports end in `.ts`, and as Deno rejects decorators on
 * functions, a doc comment that ends in the tag `@inline` stands for that decorator.
 */
function toAssemblyScript(source: string): string {
  return source.replace(/@inline(\s*\*\/)/g, "$1 @inline").replace(/(from "[^"]+)\.ts"/g, '$1"');
}

/**
 * Kernels are specialised by inlining them with constant arguments. The optimiser would merge two such copies in the
 * arms of an `if` before it puts the constants in, so this puts them in first.
 */
const PROPAGATE_CONSTANTS = {
  afterCompile(module: { runPasses(passes: string[]): void }): void {
    module.runPasses(["precompute-propagate", "vacuum"]);
  },
};

async function buildModule(name: string, entry: string, flags: string[]): Promise<void> {
  const output = join(ROOT, "build", `${name}.wasm`);
  const stampFile = join(ROOT, "build", `${name}.stamp.json`);
  if (existsSync(output) && existsSync(stampFile)) {
    const stamp: Stamp = JSON.parse(readFileSync(stampFile, "utf8"));
    if (stamp.digest === digestOf(flags, stamp.sources)) return;
  }
  console.error(`compiling ${name}.wasm`);
  const { main } = await import("assemblyscript/asc");
  const sources: string[] = [];
  const { error, stderr } = await main([entry, ...flags, "--outFile", `${name}.wasm`], {
    transforms: [PROPAGATE_CONSTANTS as never],
    readFile(file: string): string | null {
      if (!file.endsWith(".ts") || !existsSync(join(ROOT, file))) return null;
      sources.push(file);
      return toAssemblyScript(readFileSync(join(ROOT, file), "utf8"));
    },
    writeFile(_file: string, contents: Uint8Array | string): void {
      writeFileSync(`${output}.new`, contents);
    },
  });
  const diagnostics = String(stderr).trim();
  if (diagnostics) console.error(diagnostics);
  if (error) {
    console.error(`${entry}: ${error.message}`);
    process.exit(1);
  }
  renameSync(`${output}.new`, output);
  writeFileSync(stampFile, JSON.stringify({ sources, digest: digestOf(flags, sources) } satisfies Stamp));
}

const { values, positionals: wanted } = parseArgs({
  options: { tests: { type: "boolean" }, names: { type: "boolean" } },
  allowPositionals: true,
});
mkdirSync(join(ROOT, "build"), { recursive: true });
for (const entry of globSync("{codecs,analysis,pipeline,tests}/**/kernels/mod.ts", { cwd: ROOT }).sort()) {
  const isTest = entry.startsWith("tests");
  const name = (isTest ? "test-" : "") + basename(dirname(dirname(entry)));
  if (wanted.length > 0 ? !wanted.includes(name) : isTest && !values.tests) continue;
  await buildModule(name, entry, values.names ? [...COMPILER_FLAGS, "--debug"] : COMPILER_FLAGS);
}
if (wanted.length === 0) await buildPage(ROOT);
