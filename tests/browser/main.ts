/**
 * Packs pelpipe, installs the tarball, and uses it in Chromium and Firefox.
 *
 *     deno task test:browsers [REGEX]
 */

import $ from "dax";
import { stop } from "esbuild";
import { globSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { launch } from "../../scripts/browsers.ts";
import { ROOT, withTempFolder } from "../helpers/files.ts";
import { checkInspector } from "./inspector.ts";
import { checkLibrary } from "./library.ts";

const counts = { passed: 0, failed: 0 };

async function check(name, body) {
  if (!new RegExp(process.argv[2] ?? "").test(name)) return;
  try {
    await body();
    console.log(`ok ${name}`);
    counts.passed++;
  } catch (error) {
    console.log(`FAILED ${name}\n${error.stack}`);
    counts.failed++;
  }
}

await withTempFolder(async (project) => {
  await $`npm pack --silent --pack-destination ${project}`.cwd(ROOT).quiet("stdout");
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  await $`npm install --silent --no-audit --no-fund ${globSync(join(project, "*.tgz"))}`.cwd(project);
  const browsers = { chromium: await launch("chromium"), firefox: await launch("firefox") };
  try {
    await checkLibrary(project, browsers, check);
    await checkInspector(project, browsers, check);
  } finally {
    await Promise.all([stop(), ...Object.values(browsers).map((browser) => browser.close())]);
  }
});
console.log(`${counts.passed} passed, ${counts.failed} failed`);
process.exit(counts.failed > 0 ? 1 : 0);
