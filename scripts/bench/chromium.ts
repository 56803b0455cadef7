/** Decodes a file in a cross-origin isolated page: chromium.ts FILE THREADS. Starting the browser is not timed. */

import { basename, dirname, join } from "node:path";
import process from "node:process";
import { launch, serveFolders } from "../browsers.ts";
import { OWN_TIME } from "./measure.ts";

/** Runs in the page. */
async function secondsToDecode(library: string, clip: string, threads: number): Promise<number> {
  const start = performance.now();
  const { decode } = await import(library);
  for await (const _ of decode(clip, { threads, backend: "cpu", borrow: true }));
  return (performance.now() - start) / 1000;
}

const [path, threads] = process.argv.slice(2);
const site = serveFolders({ dist: join(import.meta.dirname!, "../../dist"), clips: dirname(path) }, true);
const browser = await launch("chromium");
try {
  const page = await browser.newPage();
  await page.goto(`${site.origin}/dist/build/web/style.css`);
  const clip = `/clips/${basename(path)}`;
  console.error(OWN_TIME + await page.evaluate(secondsToDecode, "/dist/browser/mod.js", clip, Number(threads)));
} finally {
  await browser.close();
  await site.close();
}
