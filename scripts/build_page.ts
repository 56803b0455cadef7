/** Builds the inspector page into build/web, a folder that any web server can serve, unless that is up to date. */

import { globSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

const SOURCES = ["{web,analysis,pipeline,gpu,codecs,runtime}/**/*.*", "build/*.wasm", "scripts/*bundle.ts"];

export async function buildPage(root: string): Promise<void> {
  const changedAt = (path: string): number => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const builtAt = changedAt("build/web/index.html");
  if (globSync(SOURCES, { cwd: root }).every((path) => changedAt(path) < builtAt)) return;
  console.error("building the inspector page");
  const [{ bundleForBrowsers }, { replaceFolder }] = [await import("./browser_bundle.ts"), await import("./bundle.ts")];
  const files = await bundleForBrowsers({ page: "web/main.ts" });
  // The page itself comes last, since its time says that the folder is complete.
  for (const name of ["style.css", "index.html"]) files[name] = readFileSync(join(root, "web", name));
  replaceFolder(join(root, "build", "web"), files);
}
