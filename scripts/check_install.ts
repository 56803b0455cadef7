/**
 * Installs pelpipe in each documented way, outside the checkout, and uses each copy.
 *
 *     deno run -A scripts/check_install.ts [--git]
 *
 * `--git` adds installs from the git URL of the last commit, which build everything anew and so take minutes.
 */

import $ from "dax";
import assert from "node:assert/strict";
import { globSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { md5Of } from "./decode_modes.ts";
import { readManifest } from "./manifest.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
/** Long enough for workers to start, so that a missing worker script shows. */
const SAMPLE = join(ROOT, "fixtures", "sample.mp4");
const SMALL_CLIP = join(ROOT, "fixtures", "containers", "h264.mp4");
/** Imports nothing else, so that the package's types are checked on their own. */
const LIBRARY_USER = `
  import { decode, type Frame } from "pelpipe";
  const frames: Frame[] = await Array.fromAsync(decode(${JSON.stringify(SAMPLE)}, { threads: 2, verify: true }));
  console.log(frames.length);
`;
const SAMPLE_FRAMES = "25";

const work = mkdtempSync(join(tmpdir(), "pelpipe-install-"));
let expected: string;
let passed = 0;

async function check(name: string, body: () => Promise<void>): Promise<void> {
  await body();
  console.log(`ok ${name}`);
  passed++;
}

/** Needs the worker, every codec's module and, with `gpu`, the shaders. */
function checkCommand(name: string, command: string[], cwd: string, gpu = false): Promise<void> {
  return check(name, async () => {
    assert.equal(await $`${command} decode ${SAMPLE} --md5 --threads 2`.cwd(cwd).text(), expected);
    const jpeg = await $`${command} frames ${SAMPLE} --index 3 --format jpeg`.cwd(cwd).bytes();
    assert.deepEqual([...jpeg.subarray(-2)], [0xff, 0xd9]);
    for (const { path, md5 } of readManifest(join(ROOT, "fixtures", "known"))) {
      const backend = gpu ? "dit=gpu" : "cpu";
      assert.equal(await $`${command} decode ${path} --md5 --backend ${backend}`.cwd(cwd).text(), md5);
    }
    assert.equal((await $`${command} compare ${SAMPLE} ${SAMPLE} --frames 2 --json`.cwd(cwd).json()).frames, 2);
    // Its workers are processes, for which the program has to start itself again.
    const jobs = "--frames 1 --structure all-intra --qp 40,50 --filter av1 --no-report --threads 2".split(" ");
    await $`${command} experiment ${SMALL_CLIP} -o ${join(work, `jobs ${passed}`)} ${jobs}`.cwd(cwd).quiet("stdout");
  });
}

async function checkPackage(name: string, install: string[]): Promise<string> {
  const project = join(work, `${name} project`);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  writeFileSync(join(project, "user.ts"), LIBRARY_USER);
  await $`${install}`.cwd(project).quiet("stdout");
  const script = join(project, "node_modules", "pelpipe", "bin", "pelpipe.js");
  const hasGpu = process.env.PELPIPE_REQUIRE_GPU !== undefined;
  await checkCommand(`${name}: command under Deno`, ["deno", "run", "-A", script], project, hasGpu);
  await checkCommand(`${name}: command under Bun`, ["bun", script], project);
  for (const runtime of [["deno", "run", "--check", "--allow-read"], ["bun"]]) {
    await check(`${name}: library under ${runtime[0]}`, async () => {
      assert.equal(await $`${runtime} user.ts`.cwd(project).text(), SAMPLE_FRAMES);
    });
  }
  return project;
}

async function checkUnderNode(project: string): Promise<void> {
  const command = join(project, "node_modules", ".bin", "pelpipe");
  await checkCommand("command started by Node, from elsewhere", [command], work);
  await check("Node alone is told what to install", async () => {
    symlinkSync((await $.which("node"))!, join(work, "node"));
    const { code, stderr } = await $`${command} --version`.env("PATH", work).stderr("piped").noThrow();
    assert.equal(code, 3);
    assert.match(stderr, /npm install -g deno/);
  });
}

try {
  await $`npm pack --silent --pack-destination ${work}`.cwd(ROOT).quiet("stdout");
  expected = await md5Of(SAMPLE, "decode", ["--verify"]);
  const npmInstall = ["npm", "install", "--silent", "--no-audit", "--no-fund"];
  await checkUnderNode(await checkPackage("tarball", [...npmInstall, ...globSync(join(work, "*.tgz"))]));
  if (process.argv.includes("--git")) {
    await checkPackage("git by npm", [...npmInstall, `git+${pathToFileURL(ROOT)}`]);
    await checkPackage("git by Bun", ["bun", "add", "--trust", `git+${pathToFileURL(ROOT)}`]);
  }
  await $`deno task -q install --root ${work}`.cwd(ROOT).quiet();
  await checkCommand("deno install -g", [join(work, "bin", "pelpipe")], work);
  await $`deno task -q compile`.cwd(ROOT).quiet("stdout");
  await checkCommand("single executable", [join(ROOT, "dist", "pelpipe")], work);
  console.log(`${passed} passed, 0 failed`);
} finally {
  rmSync(work, { recursive: true, force: true });
}
