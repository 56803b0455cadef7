/** Uses the inspector page as a person would. With PELPIPE_SCREENSHOTS set to a folder, it keeps pictures of it. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import process from "node:process";
import { serveFolders } from "../../scripts/browsers.ts";
import { fixturePath } from "../helpers/files.ts";
import { SAMPLE } from "../helpers/streams.ts";

const MARKUP_NAME = "<img src=x onerror=alert(1)> &amp;.mp4";

async function openPage(browser, url) {
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await page.setViewport({ width: 1280, height: 800 });
  await page.goto(url);
  const text = (selector) => page.$eval(selector, (node) => node.textContent);
  /** Waits for the drawing, and returns a sum of each picture's pixels. */
  const settle = async () => {
    await page.waitForSelector('#pictures[aria-busy="false"]', { timeout: 240_000 });
    assert.deepEqual([await text("#status"), errors], ["", []]);
    return await page.$$eval(
      "#pictures canvas",
      (canvases) =>
        canvases.map((canvas) =>
          canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.reduce((sum, byte) =>
            (sum * 31 + byte) | 0
          )
        ),
    );
  };
  const after = async (action) => (await action, await settle());
  const shoot = async (name) =>
    process.env.PELPIPE_SCREENSHOTS &&
    await page.screenshot({ path: join(process.env.PELPIPE_SCREENSHOTS, `${name}.png`) });
  return { page, text, settle, after, shoot };
}

async function useServedPage(browser, url, name) {
  const { page, text, settle, after, shoot } = await openPage(browser, url);
  const [first] = await settle();
  assert.deepEqual([await text("#name"), await page.$("img")], [MARKUP_NAME, null]);
  assert.equal(await page.$("#overlays input[value=restoration]"), null);
  const seen = [first];
  const differs = async (action) => {
    const [sum] = await after(action);
    assert.ok(!seen.includes(sum), `picture ${seen.length} has been seen before`);
    seen.push(sum);
  };
  await differs(page.keyboard.press("ArrowRight"));
  await differs(page.keyboard.press("End"));
  assert.match(await text("#position"), /^frame 24 \(0–24\)/);
  assert.deepEqual(await after(page.keyboard.press("Home")), [first]);
  assert.deepEqual(await after(page.keyboard.press("ArrowRight")), [seen[1]]);
  await differs(page.select("#stage", "predict"));
  await differs(page.select("#stage", "deblock"));
  await differs(page.click("#changes"));
  await after(page.click("#changes"));
  for (const overlay of ["partitions", "motion"]) await differs(page.click(`#overlays input[value=${overlay}]`));
  await after(page.click("#pictures canvas"));
  const block = await text("#block");
  assert.match(block, /size\d+ × \d+mode(intra|inter|skip).*QP\d+/);
  await page.keyboard.down("Shift");
  await after(page.keyboard.press("ArrowDown"));
  await page.keyboard.up("Shift");
  assert.notEqual(await text("#block"), block);
  await shoot(`${name}-served`);
  await after(page.keyboard.press("+"));
  assert.equal(await page.$eval("#pictures canvas", (canvas) => canvas.style.width), "1280px");
  await page.close();
}

async function useStaticPage(browser, site, name) {
  const { page, text, after, shoot } = await openPage(browser, `${site.origin}/page/index.html`);
  await shoot(`${name}-empty`);
  const [onCpu] = await after((await page.$("#file")).uploadFile(fixturePath("known", "vp9-pan-qp24.ivf")));
  if (name === "chromium") assert.deepEqual(await after(page.select("#backend", "gpu")), [onCpu]);
  await after(page.select("#backend", "cpu"));
  assert.equal(new Set(await after(page.click("#filters"))).size, 3);
  await after(page.click("#bench"));
  assert.match(
    await text("#verdict"),
    name === "chromium" ? /^Both give the same pictures over 12/ : /^(Both give|WebGPU did not run)/,
  );
  await shoot(`${name}-filters`);
  await page.evaluate(() => {
    const event = Object.defineProperty(new Event("drop"), "dataTransfer", {
      value: { files: [new File(["no video"], "<b>notes</b>")] },
    });
    document.dispatchEvent(event);
  });
  await page.waitForSelector("#status:not(:empty)");
  assert.match(await text("#status"), /^<b>notes<\/b>: /);
  await page.close();
}

/** `fetch` would tidy the path up first. */
async function statusOf(url, path) {
  const { hostname, port } = new URL(url);
  const [response] = await once(get({ hostname, port, path }), "response");
  response.resume();
  return response.statusCode;
}

export async function checkInspector(project, browsers, check) {
  const installed = join(project, "node_modules", "pelpipe");
  copyFileSync(SAMPLE, join(project, MARKUP_NAME));
  for (const [name, browser] of Object.entries(browsers)) {
    const runtime = name === "chromium" ? ["deno", "run", "-A"] : ["node"];
    const server = spawn(runtime[0], [
      ...runtime.slice(1),
      join(installed, "bin", "pelpipe.js"),
      "inspect",
      MARKUP_NAME,
      "--web",
    ], { cwd: project });
    const site = serveFolders({ page: join(installed, "dist", "build", "web") }, false);
    try {
      const url = String((await once(server.stdout, "data"))[0]).trim(), { hostname, pathname: root } = new URL(url);
      await check(`inspect --web under ${runtime[0]} serves its file and no other`, async () => {
        const paths = [
          `${root}input`,
          "/input",
          "/",
          `${root}../../package.json`,
          `${root}..%2f..%2flib%2fcli.js`,
          `${root}package.json`,
          `${root}absent.js`,
        ];
        assert.deepEqual([hostname, ...await Promise.all(paths.map((path) => statusOf(url, path)))], [
          "127.0.0.1",
          200,
          ...Array(6).fill(404),
        ]);
      });
      await check(`${name}: the served inspector`, () => useServedPage(browser, url, name));
      await check(`${name}: the inspector as a static folder`, () => useStaticPage(browser, site, name));
    } finally {
      server.kill();
      await site.close();
    }
  }
}
