/** Runs in a page, against the installed package. `runSuite` resolves with a line for each check that failed. */

import {
  compareFrames,
  deblock,
  decode,
  dit,
  openVideo,
  parse,
  predict,
  readRecords,
  sao,
  toFrames,
  toRgb,
  writeRecords,
} from "pelpipe";
import * as ours from "pelpipe/webcodecs";
import { decoderCases, digestOf, interfaceCases } from "../webcodecs/cases.js";

const CASE_TIMEOUT_MS = 60_000;

function expect(condition, what) {
  if (!condition) throw new Error(what);
}

async function digestOfFrames(frames) {
  const planes = [];
  for await (const frame of frames) planes.push(...frame.planes);
  return await digestOf(await new Blob(planes).arrayBuffer());
}

async function* readAll(stream) {
  const reader = stream.getReader();
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
}

function libraryCases({ streams, sample }, workers) {
  const cases = {
    async "decodes in workers"() {
      const before = workers.length;
      expect(await digestOfFrames(decode(sample.url, { verify: true, threads: 2 })) === sample.digest, "other samples");
      expect(workers.length - before === (crossOriginIsolated ? 2 : 1), `${workers.length - before} workers`);
    },
    async "runs stage by stage, through the wire"() {
      const stages = [parse(), dit(), writeRecords(), readRecords(), predict(), deblock(), sao(), toFrames()];
      const frames = stages.reduce((stream, stage) => stream.pipeThrough(stage), (await fetch(sample.url)).body);
      expect(await digestOfFrames(readAll(frames)) === sample.digest, "other samples");
    },
    async "seeks in a Blob and gives RGB"() {
      const video = await openVideo(await (await fetch(sample.url)).blob());
      const { data } = toRgb(await video.frameAt(0.5), { width: 100 });
      await video.close();
      expect(await digestOf(data) === sample.thumbnail, "other pixels");
    },
    async "measures and refuses"() {
      expect((await compareFrames(decode(sample.url), decode(sample.url, { filter: "none" }))).psnr.y > 30, "PSNR");
      const error = await digestOfFrames(decode(new Uint8Array(99).fill(7))).catch((error) => error);
      expect(error.kind === "damaged" || error.kind === "unsupported", String(error));
    },
  };
  for (const { url, digest } of streams) {
    cases[url] = async () => expect(await digestOfFrames(decode(url)) === digest, "other samples");
  }
  return cases;
}

async function webCodecsCases(api, clips, prefix) {
  const cases = Object.entries(interfaceCases(api));
  for (const clip of clips) {
    if (api !== ours && !(await api.VideoDecoder.isConfigSupported({ codec: clip.config.codec })).supported) continue;
    cases.push(...Object.entries(decoderCases(api, clip)).map(([name, body]) => [`${clip.file}: ${name}`, body]));
  }
  return cases.map(([name, body]) => [`${prefix}: ${name}`, body]);
}

globalThis.runSuite = async (data, parts) => {
  const workers = [];
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      workers.push(this);
    }
  };
  const { clips } = data;
  const groups = {
    library: () => Object.entries(libraryCases(data, workers)),
    one: () => [["one stream", libraryCases(data, workers)["decodes in workers"]]],
    // Chunks and frames are the browser's own, and its business.
    webcodecs: async () => [
      ["the platform's frames", () => expect(ours.VideoFrame === globalThis.VideoFrame, "another class")],
      ...(await webCodecsCases(ours, clips, "ours")).filter(([name]) => !/: a (frame|clone|chunk) /.test(name)),
    ],
    native: () => webCodecsCases(globalThis, clips, "the browser's"),
    gpu: () =>
      data.gpuStreams.map((
        { url, digest },
      ) => [
        `${url} on WebGPU`,
        async () => expect(await digestOfFrames(decode(url, { backend: "gpu" })) === digest, "other samples"),
      ]),
  };
  const failures = [];
  let count = 0;
  for (const part of parts) {
    for (const [name, body] of await groups[part]()) {
      let timer;
      const timeout = new Promise((_, reject) =>
        timer = setTimeout(() => reject(new Error("no end")), CASE_TIMEOUT_MS)
      );
      await Promise.race([Promise.resolve().then(body), timeout]).catch((error) => failures.push(`${name}: ${error}`));
      clearTimeout(timer);
      count++;
    }
  }
  return { count, failures };
};
