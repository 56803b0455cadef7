/** The installed package in Chromium and Firefox, isolated and not, through three ways of loading it. */

import $ from "dax";
import { build } from "esbuild";
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { CODECS } from "../../codecs/mod.ts";
import { openVideo, toRgb } from "../../mod.ts";
import { bytesOf, concatBytes } from "../../runtime/bytes.ts";
import { serveFolders } from "../../scripts/browsers.ts";
import { fixturePath, fixtures, ROOT } from "../helpers/files.ts";
import { decodeAll, SAMPLE } from "../helpers/streams.ts";
import { digestOf } from "../webcodecs/cases.js";
import { CLIP_FILES, clipOf } from "../webcodecs/clips.ts";

const MAX_DOWNLOAD_BYTES = 200_000;
/** Between them they need every shader of AV1. */
const AV1_ON_GPU = ["super-resolution.ivf", "grain.ivf", "screen.ivf"];

async function streamAt(path) {
  const planes = (await decodeAll(path)).flatMap((frame) => frame.planes.map(bytesOf));
  return { url: `/fixtures/${path.slice(fixturePath().length + 1)}`, digest: await digestOf(concatBytes(planes)) };
}

async function expectedResults() {
  const video = await openVideo(SAMPLE);
  const thumbnail = await digestOf(toRgb(await video.frameAt(0.5), { width: 100 }).data);
  await video.close();
  const streamsOf = (...folders) =>
    Array.fromAsync(folders.flatMap(fixtures).filter(({ flags }) => flags.length === 0), ({ path }) => streamAt(path));
  return {
    sample: { ...await streamAt(SAMPLE), thumbnail },
    streams: await streamsOf("wide", ...CODECS.map(({ name }) => name)),
    gpuStreams: [
      ...await streamsOf("known"),
      ...await Array.fromAsync(AV1_ON_GPU, (file) => streamAt(fixturePath("av1", file))),
    ],
    clips: await Array.fromAsync(CLIP_FILES, clipOf),
  };
}

/** Writes plain.html, esbuild.html and vite/index.html. Neither bundler gets a plug-in or a setting for pelpipe. */
async function buildPages(project) {
  for (const folder of ["browser", "webcodecs"]) {
    cpSync(join(ROOT, "tests", folder), join(project, folder), { recursive: true });
  }
  const page = (file, head) =>
    writeFileSync(join(project, file), `<!DOCTYPE html><link rel="icon" href="data:,">${head}`);
  const script = (path) => `<script type="module" src="${path}"></script>`;
  const folder = "./node_modules/pelpipe/dist/browser";
  const imports = { pelpipe: `${folder}/mod.js`, "pelpipe/webcodecs": `${folder}/webcodecs.js` };
  page("plain.html", `<script type="importmap">${JSON.stringify({ imports })}</script>${script("./browser/suite.js")}`);
  page("esbuild.html", script("./esbuild/suite.js"));
  page("index.html", script("./browser/suite.js"));
  await build({
    absWorkingDir: project,
    entryPoints: ["browser/suite.js"],
    bundle: true,
    splitting: true,
    format: "esm",
    outdir: "esbuild",
  });
  await $`npm install --silent --no-audit --no-fund vite@8.4.5`.cwd(project);
  await $`npx vite build --base ./ --outDir vite --logLevel error`.cwd(project);
}

export async function checkLibrary(project, browsers, check) {
  const data = await expectedResults();
  await buildPages(project);
  for (const [name, browser] of Object.entries(browsers)) {
    for (const isIsolated of [true, false]) {
      const site = serveFolders({ app: project, fixtures: fixturePath() }, isIsolated);
      const run = async (path, parts, given = data) => {
        const page = await browser.newPage();
        await page.goto(`${site.origin}/app/${path}`);
        const { count, failures } = await page.evaluate((...args) => globalThis.runSuite(...args), given, parts);
        await page.close();
        assert.deepEqual(failures, []);
        assert.ok(count > 0);
      };
      const where = `${name}, ${isIsolated ? "isolated" : "not isolated"}`;
      await check(`${where}: the library from a module script`, () => run("plain.html", ["library"]));
      await check(`${where}: WebCodecs through Vite`, () => run("vite/index.html", ["one", "webcodecs"]));
      await check(`${where}: through esbuild`, () => run("esbuild.html", ["one"]));
      if (name === "chromium" && isIsolated) {
        await check("Chromium's own decoder passes the same WebCodecs tests", () => run("plain.html", ["native"]));
        await check("WebGPU in Chromium", () => run("plain.html", ["gpu"]));
      } else if (name === "chromium") {
        for (const { name: codec } of CODECS) {
          await check(`only ${codec} is downloaded for it`, () => checkDownload(browser, site, codec));
        }
      }
      await site.close();
    }
  }
}

async function checkDownload(browser, site, codec) {
  const file = CLIP_FILES.find((name) => name.includes(codec));
  const page = await browser.newPage();
  await page.setCacheEnabled(false);
  await page.goto(`${site.origin}/app/node_modules/pelpipe/dist/build/web/style.css`);
  site.served.length = 0;
  await page.evaluate(async (url) => {
    const { decode } = await import("/app/node_modules/pelpipe/dist/browser/mod.js");
    await Array.fromAsync(decode(url));
  }, `/fixtures/${file}`);
  await page.close();
  const scripts = site.served.filter((path) => path.endsWith(".js"));
  const bytes = scripts.reduce((sum, path) => sum + gzipSync(readFileSync(path)).length, 0);
  console.log(`${codec}: ${Math.round(bytes / 1000)} KB with gzip`);
  assert.deepEqual(
    CODECS.filter(({ name }) => scripts.some((path) => basename(path).includes(`${name}-`))).map(({ name }) => name),
    [codec],
  );
  assert.ok(bytes <= MAX_DOWNLOAD_BYTES);
}
