/** One point of a curve: encode, write the stream, decode what was written, and measure that. */

import { createHash } from "node:crypto";
import type { Frame } from "../../codecs/common/frame.ts";
import { encodeFrames, type FrameStatistics } from "../../codecs/vp9/encoder/encode.ts";
import { IvfFile } from "../../codecs/vp9/encoder/ivf_file.ts";
import { remainingStages } from "../../pipeline/engine/plan.ts";
import { openInput } from "../../pipeline/open.ts";
import { runToFrames } from "../../pipeline/run.ts";
import { ByteReader } from "../../runtime/byte_reader.ts";
import { fileSource } from "../../runtime/byte_source.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { compareFrames } from "../metrics/compare.ts";
import { ClipDigest, type Source } from "./source.ts";
import { mean, median } from "./statistics.ts";
import type { Job, Measurement, Store } from "./store.ts";

/** Decodes on the calling thread: jobs already fill the cores. */
export async function* decodeStream(path: string): AsyncGenerator<Frame> {
  const source = fileSource(path);
  try {
    const stages = remainingStages([]);
    const backends = Object.fromEntries(stages.map((stage) => [stage, "cpu"]));
    yield* runToFrames(await openInput(new ByteReader(source)), { stages, backends, threads: 1, strict: true });
  } finally {
    await source.close();
  }
}

async function* observed(frames: AsyncIterable<Frame>, observe: (frame: Frame) => void): AsyncGenerator<Frame> {
  for await (const frame of frames) {
    observe(frame);
    yield frame;
  }
}

export async function runJob(job: Job, source: Source, store: Store): Promise<void> {
  const clipDigest = new ClipDigest();
  const [encoded, decoded] = [createHash("md5"), createHash("md5")];
  const ivf = new IvfFile(job.filter);
  const statistics: FrameStatistics[] = [];
  for await (const packet of encodeFrames(observed(source.frames(), (frame) => clipDigest.add(frame)), job)) {
    ivf.add(packet);
    statistics.push(...packet.statistics);
    for (const plane of packet.reconstruction.planes) encoded.update(bytesOf(plane));
  }
  if (clipDigest.finish() !== job.sha256) throw new PelpipeError("check", `${source.path} changed during the run`);
  const stream = ivf.finish();
  store.saveStream(job, stream);

  const path = store.streamPath(job);
  const pictures = observed(decodeStream(path), ({ planes }) => planes.forEach((p) => decoded.update(bytesOf(p))));
  const { psnr, ssim } = await compareFrames(source.frames(), pictures, {
    names: { reference: source.path, test: path },
  });
  if (encoded.digest("hex") !== decoded.digest("hex")) {
    throw new PelpipeError("check", `${path} does not decode to the pictures that the encoder predicted from`);
  }
  store.saveMeasurement(job, {
    bytes: ivf.payloadBytes,
    file_bytes: stream.length,
    kbps: ivf.kilobitsPerSecond,
    psnr: psnr as Measurement["psnr"],
    ssim,
    filter_level: mean(statistics.map(({ filterLevel }) => filterLevel)),
    filter_changed: mean(statistics.map(({ filterChanged }) => filterChanged)),
    filter_ms: median(statistics.filter(({ filterLevel }) => filterLevel > 0).map(({ filterMs }) => filterMs)),
  });
}
