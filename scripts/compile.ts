/** Builds dist/pelpipe, a single executable, with `bun build --compile`. Further arguments go to Bun. */

import $ from "dax";
import type { Plugin } from "esbuild";
import { Buffer } from "node:buffer";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { readJpegModule } from "../cli/commands/frames/jpeg_module.ts";
import { assetPaths, bundle, ROOT } from "./bundle.ts";

/** An executable has no files beside it, so the assets go into the module that reads them. */
const embedAssets: Plugin = {
  name: "embed-assets",
  setup(build): void {
    const assets = Object.fromEntries(assetPaths().map((path) => [path, readFileSync(join(ROOT, path), "base64")]));
    build.onLoad({ filter: /runtime[\\/]assets\.ts$/ }, () => ({
      contents: `const ASSETS = ${JSON.stringify(assets)};
        export const readAsset = (path) => Buffer.from(ASSETS[path], "base64");
        export const prepareAssets = async () => {};`,
    }));
  },
};

const embedJpegModule: Plugin = {
  name: "embed-jpeg-module",
  setup(build): void {
    const text = Buffer.from(readJpegModule()).toString("base64");
    build.onLoad({ filter: /jpeg_module\.ts$/ }, () => ({
      contents: `export const readJpegModule = () => Buffer.from("${text}", "base64");`,
    }));
  },
};

const folder = join(ROOT, "build", "executable");
rmSync(folder, { recursive: true, force: true });
await bundle(folder, [embedAssets, embedJpegModule]);
const output = join(ROOT, "dist", "pelpipe");
const bun = await $.commandExists("bun") ? ["bun"] : ["npx", "-y", "bun@1.5.0"];
await $`${bun} build --compile cli.js worker.js --outfile ${output} ${process.argv.slice(2)}`.cwd(folder);
