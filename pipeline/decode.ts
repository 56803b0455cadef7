import { copyFrame, type Frame } from "../codecs/common/frame.ts";
import type { Stage } from "../codecs/mod.ts";
import { ByteReader } from "../runtime/byte_reader.ts";
import { damaged, PelpipeError, unsupported } from "../runtime/errors.ts";
import { pictureStages, type Plan, stagesUntil } from "./engine/plan.ts";
import type { Input } from "./engine/records.ts";
import { type OpenInput, openInput } from "./open.ts";
import { checkChoice, checkSeconds, type ParseOptions, type StageOptions, toPlan } from "./options.ts";
import { runToFrames } from "./run.ts";
import { blame, type Source, toByteSource } from "./source.ts";

export interface FrameOptions {
  /**
   * Hears the cause of each concealed frame and each loss. Without it, a damaged stream throws after its last frame,
   * so that damage never passes unseen.
   */
  onDamage?(message: string): void;
  /** Hears what is worth knowing and no fault, such as a rotation that is not applied. */
  onNotice?(message: string): void;
}

export interface DecodeOptions
  extends StageOptions, Pick<ParseOptions, "track" | "operatingPoint" | "allLayers">, FrameOptions {
  /** Aborting frees the workers, and makes the iteration throw the signal's reason. */
  signal?: AbortSignal;
  /** Seek: begin with the frame that is on screen this many seconds after the first. */
  start?: number;
  /** Apply the container's edit list, crop, rotation and mirror. */
  asShown?: boolean;
  /** Stop after this stage, and give the pictures as they are there. */
  until?: Stage;
  /** Check each picture against the hash in an HEVC stream; throws `check` after the last frame. */
  verify?: boolean;
  /**
   * Leave each frame on your device, with no readback: as `frame.buffer`, which has the planes one after the other, each
   * from a multiple of 4 bytes, or as `frame.texture`, in `rgba8unorm`. The default backend is then `gpu`.
   */
  gpuOutput?: Plan["gpuOutput"];
  /** Saves a copy: the planes are views of the decoder's memory, to be read only, until the next frame is asked for. */
  borrow?: boolean;
}

/** The borrowed frames of a run, with damage reported as `FrameOptions` says. */
export async function* reportedFrames(input: Input, plan: Plan, options: FrameOptions): AsyncGenerator<Frame> {
  let unheard: string | undefined;
  const { onNotice, onDamage = (message: string): void => void (unheard ??= message) } = options;
  let number = 0;
  for await (
    const frame of runToFrames(input, plan, ({ damage, message }) => (damage ? onDamage : onNotice)?.(message))
  ) {
    if (frame.damage !== undefined) onDamage(`frame ${number} is damaged and concealed: ${frame.damage}`);
    number++;
    yield frame;
  }
  if (unheard !== undefined) throw damaged(unheard);
}

async function withGpuOutput(options: DecodeOptions): Promise<Omit<Plan, "stages">> {
  const { gpuOutput, backend = "gpu", asShown } = options;
  if (!gpuOutput) return toPlan(options);
  checkChoice("gpuOutput.as", gpuOutput.as ?? "", ["buffer", "texture"]);
  if (typeof gpuOutput.device?.createBuffer !== "function") {
    throw new PelpipeError("usage", "gpuOutput needs a GPUDevice");
  }
  if (asShown) {
    throw new PelpipeError("usage", "gpuOutput gives frames as they are coded, and cannot be combined with asShown");
  }
  const { conversionOf } = await import("./pictures/colour.ts");
  return { ...toPlan({ ...options, backend }), gpuOutput, conversionOf };
}

async function* framesOf(source: Source, options: DecodeOptions): AsyncGenerator<Frame> {
  const plan = await withGpuOutput(options);
  checkChoice("until", options.until, pictureStages());
  checkSeconds("start", options.start);
  const bytes = toByteSource(source, options.signal);
  let input: OpenInput | undefined;
  try {
    input = await openInput(new ByteReader(bytes), options);
    if (plan.gpuOutput && input.imageSize) throw unsupported("gpuOutput for a still image");
    yield* reportedFrames(
      input,
      { ...plan, stages: stagesUntil(input, options.until), verify: options.verify },
      options,
    );
  } finally {
    input?.close();
    await bytes.close();
  }
}

/**
 * Decodes a video, or finishes a record stream, and yields its frames in display order. Each frame is the caller's
 * to keep, unless `borrow` is set. Leaving the loop frees the workers and the GPU device. Failures are `PelpipeError`s.
 *
 * ```ts
 * import { decode } from "pelpipe";
 *
 * for await (const frame of decode("fixtures/sample.mp4", { frames: 2 })) {
 *   console.log(frame.width, frame.height, frame.planes[0][0]);
 * }
 * ```
 */
export async function* decode(source: Source, options: DecodeOptions = {}): AsyncGenerator<Frame, void, undefined> {
  const { signal, borrow } = options;
  signal?.throwIfAborted();
  const frames = framesOf(source, options);
  // The caller may never ask for another frame.
  const stop = (): void => void frames.return(undefined).catch(() => {});
  signal?.addEventListener("abort", stop);
  try {
    for await (const frame of frames) {
      signal?.throwIfAborted();
      yield borrow ? frame : copyFrame(frame);
    }
    signal?.throwIfAborted();
  } catch (error) {
    signal?.throwIfAborted();
    throw blame(source, error);
  } finally {
    signal?.removeEventListener("abort", stop);
  }
}
