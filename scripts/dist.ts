/** Builds dist/, which the npm package holds: Deno does not run TypeScript from node_modules. */

import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import ts from "typescript";
import { bundleForBrowsers } from "./browser_bundle.ts";
import { assetPaths, bundle, LIBRARY_ENTRIES, replaceFolder, ROOT } from "./bundle.ts";

const DIST = join(ROOT, "dist");
const RELATIVE_IMPORT = /"(\.\.?\/[^"]+)\.ts"/g;

/** For users who have no types for WebGPU. These merge with the real ones. */
const WEBGPU_NAMES = "declare global { interface GPUDevice {} interface GPUBuffer {} interface GPUTexture {} }\n";

/** Writes the declarations that the library's entries reach. */
function writeTypes(): void {
  const declarations = new Map<string, string>();
  ts.createProgram(Object.values(LIBRARY_ENTRIES).map((entry) => join(ROOT, entry)), {
    declaration: true,
    emitDeclarationOnly: true,
    allowImportingTsExtensions: true,
    noCheck: true,
    strict: true,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.NodeNext,
    rootDir: ROOT,
    outDir: join(DIST, "types"),
  }).emit(undefined, (path, text) => declarations.set(resolve(path), text));
  const reached = new Set(Object.keys(LIBRARY_ENTRIES).map((entry) => join(DIST, "types", `${entry}.d.ts`)));
  for (const path of reached) {
    const text = declarations.get(path)!;
    for (const [, target] of text.matchAll(RELATIVE_IMPORT)) reached.add(join(dirname(path), `${target}.d.ts`));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text.replace(RELATIVE_IMPORT, '"$1.js"') + (/\bGPU[A-Z]/.test(text) ? WEBGPU_NAMES : ""));
  }
}

for (const folder of ["lib", "types", "build", "gpu"]) rmSync(join(DIST, folder), { recursive: true, force: true });
// The code lies one folder below the assets' root, as runtime/assets.ts does.
await bundle(join(DIST, "lib"));
replaceFolder(join(DIST, "browser"), await bundleForBrowsers(LIBRARY_ENTRIES));
for (const path of assetPaths()) cpSync(join(ROOT, path), join(DIST, path));
writeTypes();
