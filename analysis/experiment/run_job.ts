/** One point of a curve: encode, write the stream, decode what was written, and measure that. */

import type { Frame } from "../../codecs/common/frame.ts";
import { encodeFrames, type FrameStatistics } from "../../codecs/vp9/encoder/encode.ts";
import { IvfFile } from "../../codecs/vp9/encoder/ivf_file.ts";
import type { Structure } from "../../codecs/vp9/encoder/settings.ts";
import { decode } from "../../pipeline/decode.ts";
import { withDepth } from "../../pipeline/pictures/depth.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { temporaryName } from "../../runtime/folders.ts";
import { type Digest, startDigest } from "../../runtime/hashes.ts";
import { compareFrames } from "../metrics/compare.ts";
import { PERCEPTUAL_METRICS } from "../metrics/names.ts";
import { DEFAULT_ANCHOR, NULL_FILTER } from "./grid.ts";
import { encodeWith, payloadBytes } from "./other_encoders.ts";
import { nudged, perturbationOf, perturbed } from "./perturb.ts";
import { ClipDigest, type Source } from "./source.ts";
import { mean, median } from "./statistics.ts";
import type { FilterFigures, Job, Measurement, Store } from "./store.ts";

interface Encoded {
  stream: Uint8Array;
  /** The MD5 of what a decoder must show, where the encoder says. */
  reconstruction?: string;
  figures?: FilterFigures;
}

/** Decodes on the calling thread: jobs already fill the cores. */
export function decodeStream(path: string): AsyncGenerator<Frame> {
  return decode(path, { backend: "cpu", threads: 1, strict: true, borrow: true });
}

async function* mapped(frames: AsyncIterable<Frame>, change: (frame: Frame) => Frame): AsyncGenerator<Frame> {
  for await (const frame of frames) yield change(frame);
}

function digested(digest: Digest, frame: Frame): Frame {
  for (const plane of frame.planes) digest.update(bytesOf(plane));
  return frame;
}

async function encodeOwn({ structure, qp, filter }: Job, frames: AsyncIterable<Frame>): Promise<Encoded> {
  const isNull = filter === NULL_FILTER;
  const settings = { structure: structure as Structure, qp, filter: isNull ? DEFAULT_ANCHOR : filter };
  const input = mapped(frames, (frame) => isNull ? nudged(withDepth(frame, 8)) : withDepth(frame, 8));
  const [ivf, reconstruction] = [new IvfFile(settings.filter), startDigest("md5")];
  const statistics: FrameStatistics[] = [];
  for await (const packet of encodeFrames(input, settings)) {
    ivf.add(packet);
    statistics.push(...packet.statistics);
    digested(reconstruction, packet.reconstruction);
  }
  const meanOf = (figure: keyof FrameStatistics): number => mean(statistics.map((frame) => frame[figure]));
  const figures = {
    filter_level: meanOf("filterLevel"),
    filter_changed: meanOf("filterChanged"),
    filter_ms: median(statistics.filter(({ filterLevel }) => filterLevel > 0).map(({ filterMs }) => filterMs)),
    filter_edges: meanOf("edges"),
    filter_reads: meanOf("reads"),
  };
  return { stream: ivf.finish(), reconstruction: reconstruction.digest("hex"), figures };
}

async function encodeAndMeasure(job: Job, source: Source, store: Store): Promise<void> {
  const { facts, command, qp } = job, path = store.streamPath(job);
  const perturbation = perturbationOf(job.replicate, facts.frames), clipDigest = new ClipDigest();
  const input = perturbed(mapped(source.frames(), (frame) => clipDigest.add(frame)), perturbation);
  const { stream, reconstruction, figures }: Encoded = command
    ? { stream: await encodeWith(command, qp, input, temporaryName(path)) }
    : await encodeOwn(job, input);
  if (clipDigest.finish() !== facts.sha256) throw new PelpipeError("check", "the clip changed during the run");
  store.saveStream(job, stream);

  const decoded = startDigest("md5");
  const { frames, psnr, ssim, perceptual } = await compareFrames(
    perturbed(source.frames(), perturbation),
    mapped(decodeStream(path), (frame) => digested(decoded, frame)),
    { names: { reference: source.path, test: path }, metrics: PERCEPTUAL_METRICS },
  );
  if (reconstruction && reconstruction !== decoded.digest("hex")) {
    throw new PelpipeError("check", `${path} does not decode to the pictures that the encoder predicted from`);
  }
  const bytes = payloadBytes(stream), [count, seconds] = facts.frame_rate;
  const rate = { bytes, file_bytes: stream.length, kbps: 8 * bytes * count / (1000 * frames * seconds) };
  store.saveMeasurement(job, { ...rate, psnr: psnr as Measurement["psnr"], ssim, ...perceptual, ...figures });
}

export async function runJob(job: Job, source: Source, store: Store): Promise<void> {
  try {
    await encodeAndMeasure(job, source, store);
  } catch (error) {
    if (!(error instanceof PelpipeError)) throw error;
    const message = `${source.path}, ${job.filter}, QP ${job.qp}: ${error.message}`;
    throw new PelpipeError(error.kind, message, { cause: error.cause });
  }
}
