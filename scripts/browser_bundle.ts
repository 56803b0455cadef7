/**
 * Bundles for browsers. A file of runtime/ gives way to its twin in runtime/browser/, npm packages are included, and
 * kernels, shaders and worker scripts become JavaScript chunks that load on first use.
 */

import { build, type BuildOptions, type Plugin } from "esbuild";
import { Buffer } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, posix, resolve } from "node:path";
import { deflateSync } from "node:zlib";
import { CODECS } from "../codecs/mod.ts";
import { assetPaths, BUNDLE_OPTIONS, ROOT } from "./bundle.ts";
import { writePlainModules } from "./plain_simd.ts";

type Files = Record<string, Uint8Array>;

const twins: Plugin = {
  name: "browser-twins",
  setup(build): void {
    build.onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir }) => {
      const twin = join(ROOT, "runtime", "browser", basename(path));
      return dirname(resolve(resolveDir, path)) === join(ROOT, "runtime") && existsSync(twin) ? { path: twin } : null;
    });
    // Only code that a browser never reaches names these, and `bundleForBrowsers` checks that it is gone.
    build.onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false }));
  },
};

const OPTIONS: BuildOptions = { ...BUNDLE_OPTIONS, platform: "browser", minify: true, write: false, logLevel: "error" };

/** One file with no imports: a blob has no address to import from. What matches `unused` is left out. */
async function workerScript(entry: string, unused: RegExp): Promise<Uint8Array> {
  const leaveOut: Plugin = {
    name: "leave-out",
    setup: (build) => build.onLoad({ filter: unused }, () => ({ contents: "export {}" })),
  };
  const { outputFiles } = await build({
    ...OPTIONS,
    entryPoints: [entry],
    splitting: false,
    plugins: [twins, leaveOut],
  });
  return outputFiles![0].contents;
}

function inBase64(files: Files, transform = (bytes: Uint8Array): Uint8Array => bytes): string {
  const entries = Object.entries(files).map((
    [path, bytes],
  ) => [path, Buffer.from(transform(bytes)).toString("base64")]);
  return JSON.stringify(Object.fromEntries(entries));
}

async function embedding(): Promise<Plugin> {
  const read = (path: string): Uint8Array => readFileSync(join(ROOT, path));
  const packs: Record<string, Files> = {};
  for (const path of assetPaths().filter((path) => !/^build\/(web\/|pictures|encoder)/.test(path))) {
    (packs[path.endsWith(".wgsl") ? `${posix.dirname(path)}/` : path] ??= {})[path] = read(path);
  }
  for (const { name } of CODECS) {
    const others = CODECS.map((other) => other.name).filter((other) => other !== name).join("|");
    const unused = new RegExp(`(codecs.(${others}).mod|codecs.\\w+.blocks|engine.gpu_(choice|findings))\\.ts$`);
    packs[`workers/${name}.js`] = {
      [`workers/${name}.js`]: await workerScript("pipeline/engine/remote_worker.ts", unused),
    };
  }
  const pictures = inBase64({ plain: read("build/pictures.plain.wasm") });
  const worker = inBase64({ "workers/kernels.js": await workerScript("pipeline/engine/worker.ts", /^$/) });
  const chunkOf = (pack: string): string => pack.replace(/^build\/|\/$/g, "").replace(/\W/g, "-");
  const loaders = Object.keys(packs).map((pack) => `"${pack}": () => import("pack:${chunkOf(pack)}")`);
  const embedded = `const { plain } = ${pictures};
    export const AT_HAND = { "build/pictures.wasm": plain, "build/pictures.plain.wasm": plain, ...${worker} };
    export const PACKS = { ${loaders.join(",")} };`;
  return {
    name: "embed",
    setup(build): void {
      build.onLoad({ filter: /runtime.browser.embedded\.ts$/ }, () => ({ contents: embedded }));
      build.onResolve({ filter: /^pack:/ }, ({ path }) => ({ path: path.slice("pack:".length), namespace: "pack" }));
      build.onLoad({ filter: /./, namespace: "pack" }, ({ path }) => {
        const files = packs[Object.keys(packs).find((pack) => chunkOf(pack) === path)!];
        return {
          contents: `export default ${inBase64(files, (bytes) => deflateSync(bytes, { level: 9, memLevel: 6 }))};`,
        };
      });
    },
  };
}

/** Returns the files of a flat folder, by name. */
export async function bundleForBrowsers(entryPoints: Record<string, string>): Promise<Files> {
  await writePlainModules(ROOT);
  const { outputFiles } = await build({ ...OPTIONS, entryPoints, outdir: "out", plugins: [await embedding(), twins] });
  const stray = outputFiles!.find(({ text }) => /(from|import\(?)"node:/.test(text));
  if (stray) throw new Error(`${basename(stray.path)} needs Node: ${/"node:.*?"/.exec(stray.text)}`);
  return Object.fromEntries(outputFiles!.map(({ path, contents }) => [basename(path), contents]));
}
