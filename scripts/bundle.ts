/** What the npm package and the single executable share: the code as JavaScript, and the list of assets. */

import { build, type BuildOptions, type Plugin } from "esbuild";
import { globSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** What `readAsset` may be asked for, by path from the root. */
export function assetPaths(): string[] {
  return globSync(["build/*.wasm", "build/web/*", "gpu/**/*.wgsl"], { cwd: ROOT })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => !path.startsWith("build/test-"));
}

export const BUNDLE_OPTIONS: BuildOptions = {
  absWorkingDir: ROOT,
  bundle: true,
  splitting: true,
  format: "esm",
  target: "es2023",
  inject: [join(ROOT, "scripts", "newer_builtins.ts")],
};

export const LIBRARY_ENTRIES: Readonly<Record<string, string>> = { mod: "mod.ts", webcodecs: "webcodecs.ts" };

/** Writes cli.js, worker.js, the library's entries and the chunks that they load. npm dependencies stay imports. */
export async function bundle(outdir: string, plugins: Plugin[] = []): Promise<void> {
  const entryPoints = { cli: "cli/main.ts", worker: "pipeline/engine/worker.ts", ...LIBRARY_ENTRIES };
  await build({ ...BUNDLE_OPTIONS, entryPoints, outdir, platform: "node", packages: "external", plugins });
}

export function replaceFolder(folder: string, files: Record<string, Uint8Array>): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
}
