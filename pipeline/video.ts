/** A video that is opened once, and asked for frames by time or number. */

import type { Presentation } from "../codecs/common/format.ts";
import { copyFrame, type Frame } from "../codecs/common/frame.ts";
import { ByteReader } from "../runtime/byte_reader.ts";
import { damaged, PelpipeError } from "../runtime/errors.ts";
import type { FrameOptions } from "./decode.ts";
import { checkInteger, checkSeconds, type ParseOptions, type StageOptions, toPlan } from "./options.ts";
import { shownSize } from "./pictures/rgb.ts";
import type { Selection } from "./seek/playhead.ts";
import { blame, type Source, toByteSource } from "./source.ts";

export interface VideoOptions
  extends Pick<StageOptions, "backend" | "threads">, Pick<ParseOptions, "track">, FrameOptions {
  /** Aborting closes the video, and makes its calls throw the signal's reason. */
  signal?: AbortSignal;
}

/**
 * Times are seconds from the first frame that a viewer shows, and frames count from it. Each frame is the caller's to
 * keep. It is in YUV as coded; `toRgb` crops and turns it.
 */
export interface Video extends AsyncDisposable {
  readonly codec: string;
  /** As shown: cropped, turned, with square pixels. */
  readonly width: number;
  readonly height: number;
  readonly hasAlpha: boolean;
  /** Of the first frame: rate, colours, rotation and so on. */
  readonly presentation: Presentation;
  /** Exact. Without an index, the headers are read to the end. Not for a stream. */
  duration(): Promise<number>;
  frameCount(): Promise<number>;
  /** The last frame that starts at or before a time. */
  frameAt(seconds: number): Promise<Frame>;
  frame(index: number): Promise<Frame>;
  /** A batch, in the order asked for, of which no picture is decoded twice. By default, all frames. */
  frames(selection?: Selection): AsyncGenerator<Frame, void, undefined>;
  /** Frees the workers and the file. */
  close(): Promise<void>;
}

function checkSelection({ at, index, every, count, keyframes, start }: Selection): void {
  if ([at, index, every, count, keyframes || undefined, start].filter((choice) => choice !== undefined).length > 1) {
    throw new PelpipeError("usage", "choose frames by one of at, index, every, count, keyframes and start");
  }
  if (![at, index].every((list = []) => Array.isArray(list))) throw new PelpipeError("usage", "at and index are lists");
  for (const time of at ?? []) checkSeconds("a time", time ?? NaN);
  for (const number of index ?? []) checkInteger("an index", number ?? NaN, 0);
  checkInteger("count", count, 1, 2 ** 24);
  checkSeconds("start", start);
  checkSeconds("every", every);
  if (every === 0) throw new PelpipeError("usage", "every must be more than 0 seconds");
}

/**
 * Opens a video, or a HEIC or AVIF image, for exact seeking. A stream can only go forward. Failures are `PelpipeError`s.
 *
 * ```ts
 * import { openVideo, toRgb } from "pelpipe";
 *
 * const video = await openVideo("fixtures/sample.mp4");
 * const { width, height, data } = toRgb(await video.frameAt(0.5), { width: 320 });
 * console.log(width, height, data[0]);
 * await video.close();
 * ```
 */
export async function openVideo(source: Source, options: VideoOptions = {}): Promise<Video> {
  const { backend, threads, track: wanted, signal, onNotice } = options;
  const plan = toPlan({ backend, threads, track: wanted });
  signal?.throwIfAborted();
  let unheard: string | undefined;
  const { onDamage = (message: string): void => void (unheard ??= message) } = options;
  let isClosed = false, isReading = false;
  let release = (): void | Promise<void> => {};
  const close = async (): Promise<void> => {
    if (isClosed) return;
    isClosed = true;
    signal?.removeEventListener("abort", close);
    await release();
  };
  const checkOpen = (): void => {
    signal?.throwIfAborted();
    if (isClosed) throw new PelpipeError("usage", "the video is closed");
  };
  const fail = (error: unknown): never => {
    signal?.throwIfAborted();
    throw blame(source, error);
  };

  const open = async (): Promise<Video> => {
    const bytes = toByteSource(source, signal);
    const reader = new ByteReader(bytes);
    const closeBytes = release = () => (reader.dropCopy(), bytes.close());
    const { track, frames } = await (await import("./seek/open_reader.ts")).openFrameReader(reader, wanted, {
      plan,
      onNotice: ({ damage, message }) => (damage ? onDamage : onNotice)?.(message),
    });
    // A request under way is ended first, as its workers and its file are in use.
    let request: AsyncGenerator<Frame> | undefined;
    release = async () => {
      await request?.return(undefined);
      frames.close();
      await closeBytes();
    };
    checkOpen();
    signal?.addEventListener("abort", close);

    async function* read(selection: Selection = {}): AsyncGenerator<Frame, void, undefined> {
      checkOpen();
      checkSelection(selection);
      if (isReading) throw new PelpipeError("usage", "the video is in the middle of another batch of frames");
      isReading = true;
      try {
        for await (const frame of request = frames.read(selection)) {
          checkOpen();
          if (frame.damage !== undefined) {
            onDamage(`the frame at ${frame.timestamp} s is damaged and concealed: ${frame.damage}`);
          }
          yield frames.givesCopies ? frame : copyFrame(frame);
        }
        checkOpen();
        if (unheard !== undefined) throw damaged(unheard);
      } catch (error) {
        unheard = undefined;
        fail(error);
      } finally {
        isReading = false;
      }
    }
    // Single frames wait their turn, so that several can be asked for at once.
    let turn: Promise<unknown> = Promise.resolve();
    const readOne = (selection: Selection): Promise<Frame> => {
      const result = turn.then(async () => (await Array.fromAsync(read(selection)))[0]);
      turn = result.catch(() => {});
      return result;
    };
    const measure = async (
      what: "duration" | "frameCount",
    ): Promise<number> => (checkOpen(), await frames[what]().catch(fail));
    const [width, height] = shownSize(frames.shape);
    return {
      ...{
        codec: track.codec,
        width,
        height,
        hasAlpha: track.hasAlpha === true,
        presentation: frames.shape.presentation,
      },
      duration: () => measure("duration"),
      frameCount: () => measure("frameCount"),
      frameAt: (seconds) => readOne({ at: [seconds] }),
      frame: (index) => readOne({ index: [index] }),
      frames: read,
      close,
      [Symbol.asyncDispose]: close,
    };
  };
  return await open().catch(async (error) => (await close(), fail(error)));
}
