/** What the npm package and the single executable share: the code as JavaScript, and the list of assets. */

import { build, type Plugin, stop } from "esbuild";
import { globSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** What `readAsset` may be asked for, by path from the root. */
export function assetPaths(): string[] {
  return globSync(["build/*.wasm", "gpu/**/*.wgsl"], { cwd: ROOT })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => !path.startsWith("build/test-"));
}

/** Writes cli.js, mod.js, worker.js and the chunks that they load. npm dependencies stay imports. */
export async function bundle(outdir: string, plugins: Plugin[] = []): Promise<void> {
  await build({
    absWorkingDir: ROOT,
    entryPoints: { cli: "cli/main.ts", mod: "mod.ts", worker: "pipeline/engine/worker.ts" },
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    packages: "external",
    plugins,
  });
  await stop();
}
