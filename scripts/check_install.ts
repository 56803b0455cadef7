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
import { dirname, join } from "node:path";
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
  import { VideoDecoder, type VideoFrame } from "pelpipe/webcodecs";
  new VideoDecoder({ output: (frame: VideoFrame) => frame.close(), error: console.error }).close();
  const frames: Frame[] = await Array.fromAsync(decode(${JSON.stringify(SAMPLE)}, { threads: 2, verify: true }));
  console.log(frames.length);
`;
const SAMPLE_FRAMES = "25";
const HAS_GPU = process.env.PELPIPE_REQUIRE_GPU !== undefined;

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
  await checkCommand(`${name}: command under Deno`, ["deno", "run", "-A", script], project, HAS_GPU);
  await checkCommand(`${name}: command under Bun`, ["bun", script], project);
  if (name !== "tarball") await checkCommand(`${name}: command under Node`, ["node", script], project);
  for (const runtime of [["deno", "run", "--check", "--allow-read"], ["bun"]]) {
    await check(`${name}: library under ${runtime[0]}`, async () => {
      assert.equal(await $`${runtime} user.ts`.cwd(project).text(), SAMPLE_FRAMES);
    });
  }
  return project;
}

/** Every fixture, on two threads: Node 20 runs the kernels that have no relaxed SIMD. */
const NODE_USER = `
  import { createHash } from "node:crypto";
  import { decode, openVideo, toRgb } from "pelpipe";
  import { VideoDecoder } from "pelpipe/webcodecs";
  for (const path of process.argv.slice(2)) {
    const hash = createHash("md5");
    for await (const { planes } of decode(path, { threads: 2 })) planes.forEach((plane) => hash.update(plane));
    console.log(hash.digest("hex"));
  }
  const video = await openVideo(${JSON.stringify(SAMPLE)});
  console.log(toRgb(await video.frameAt(0.5), { width: 10 }).width);
  await video.close();
  console.log((await VideoDecoder.isConfigSupported({ codec: "avc1.64001f" })).supported);
`;

/** With neither Deno nor Bun on the PATH. */
async function checkUnderNode(project: string): Promise<void> {
  const bin = join(work, "node only");
  mkdirSync(bin);
  symlinkSync((await $.which("node"))!, join(bin, "node"));
  const command = ["env", `PATH=${bin}`, join(project, "node_modules", ".bin", "pelpipe")];
  await checkCommand("command under Node, from elsewhere", command, work, HAS_GPU);
  await check("a pipe, and the other commands, under Node", async () => {
    const stages = ["dit", "predict", "deblock"].map((stage) => `"$@" ${stage}`).join(" | ");
    assert.equal(
      await $`sh -c ${`cat "$0" | "$@" parse | ${stages} | "$@" sao --md5`} ${SAMPLE} ${command}`.text(),
      expected,
    );
    for (
      const words of [
        "inspect --per-block --frames 2",
        "inspect --overlay qp -o a.png",
        "bench --frames 2",
        "frames --count 2 -o %d.jpg",
        "encode --frames 2 -o a.ivf",
      ]
    ) {
      await $`${command} ${words.split(" ")} ${SMALL_CLIP}`.cwd(work).quiet();
    }
  });
  await check("library under Node", async () => {
    const vectors = globSync("fixtures/*/manifest.tsv", { cwd: ROOT }).flatMap((file) =>
      readManifest(join(ROOT, dirname(file)))
    )
      .filter(({ flags, optional }) => flags.length === 0 && !optional);
    writeFileSync(join(project, "user.js"), NODE_USER);
    const lines = await $`node user.js ${vectors.map(({ path }) => path)}`.cwd(project).lines();
    assert.deepEqual(lines, [...vectors.map(({ md5 }) => md5), "10", "true"]);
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
