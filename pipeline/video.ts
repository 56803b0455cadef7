/** A video that is opened once, and asked for frames by time or number. */

import { DEFAULT_PRESENTATION, type Presentation } from "../codecs/common/format.ts";
import { copyFrame, type Frame } from "../codecs/common/frame.ts";
import { ByteReader } from "../runtime/byte_reader.ts";
import type { ByteSource } from "../runtime/byte_source.ts";
import { damaged, PelpipeError } from "../runtime/errors.ts";
import type { FrameOptions } from "./decode.ts";
import { checkInteger, checkSeconds, type ParseOptions, type StageOptions, toPlan } from "./options.ts";
import { shownSize } from "./pictures/rgb.ts";
import type { FrameReader, ReaderOptions } from "./seek/frame_reader.ts";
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

/** Checks what a caller asks of a `FrameReader`, copies its frames, and names the source in its errors. */
class OpenVideo implements Video {
  codec = "";
  width = 0;
  height = 0;
  hasAlpha = false;
  presentation: Presentation = DEFAULT_PRESENTATION;
  readonly #bytes: ByteSource;
  readonly #reader: ByteReader;
  #frames: FrameReader | undefined;
  #batch: AsyncGenerator<Frame> | undefined;
  /** Single frames wait their turn, so that several can be asked for at once. */
  #turn: Promise<unknown> = Promise.resolve();
  /** The first damage that no listener has heard. */
  #unheard: string | undefined;
  #closing: Promise<void> | undefined;

  constructor(private readonly source: Source, private readonly options: VideoOptions) {
    this.#reader = new ByteReader(this.#bytes = toByteSource(source, options.signal));
  }

  async open(plan: ReaderOptions["plan"]): Promise<void> {
    const { track: wanted, signal, onNotice } = this.options;
    const { track, frames } = await (await import("./seek/open_reader.ts")).openFrameReader(this.#reader, wanted, {
      plan,
      onNotice: ({ damage, message }) => damage ? this.#noteDamage(message) : onNotice?.(message),
    });
    this.#frames = frames;
    [this.width, this.height] = shownSize(frames.shape);
    [this.codec, this.hasAlpha, this.presentation] = [track.codec, track.hasAlpha === true, frames.shape.presentation];
    signal?.throwIfAborted();
    signal?.addEventListener("abort", this.close);
  }

  duration(): Promise<number> {
    return this.#measure("duration");
  }

  frameCount(): Promise<number> {
    return this.#measure("frameCount");
  }

  frameAt(seconds: number): Promise<Frame> {
    return this.#readOne({ at: [seconds] });
  }

  frame(index: number): Promise<Frame> {
    return this.#readOne({ index: [index] });
  }

  async *frames(selection: Selection = {}): AsyncGenerator<Frame, void, undefined> {
    const reader = this.#openReader();
    checkSelection(selection);
    if (this.#batch) throw new PelpipeError("usage", "the video is in the middle of another batch of frames");
    try {
      for await (const frame of this.#batch = reader.read(selection)) {
        this.#openReader();
        if (frame.damage) {
          this.#noteDamage(`the frame at ${frame.timestamp} s is damaged and concealed: ${frame.damage}`);
        }
        yield reader.givesCopies ? frame : copyFrame(frame);
      }
      this.#openReader();
      if (this.#unheard !== undefined) throw damaged(this.#unheard);
    } catch (error) {
      this.options.signal?.throwIfAborted();
      throw blame(this.source, error);
    } finally {
      this.#batch = this.#unheard = undefined;
    }
  }

  readonly close = (): Promise<void> => this.#closing ??= this.#release();

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #release(): Promise<void> {
    this.options.signal?.removeEventListener("abort", this.close);
    // A batch under way is using the workers and the file.
    await this.#batch?.return(undefined);
    this.#frames?.close();
    this.#reader.dropCopy();
    await this.#bytes.close();
  }

  /** Throws once the video is closed. */
  #openReader(): FrameReader {
    this.options.signal?.throwIfAborted();
    if (this.#closing) throw new PelpipeError("usage", "the video is closed");
    return this.#frames!;
  }

  #noteDamage(message: string): void {
    if (this.options.onDamage) this.options.onDamage(message);
    else this.#unheard ??= message;
  }

  async #measure(what: "duration" | "frameCount"): Promise<number> {
    return await this.#openReader()[what]().catch((error) => Promise.reject(blame(this.source, error)));
  }

  #readOne(selection: Selection): Promise<Frame> {
    const result = this.#turn.then(async () => (await Array.fromAsync(this.frames(selection)))[0]);
    this.#turn = result.catch(() => {});
    return result;
  }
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
  const { backend, threads, track, signal } = options;
  const plan = toPlan({ backend, threads, track });
  signal?.throwIfAborted();
  let video: OpenVideo | undefined;
  try {
    await (video = new OpenVideo(source, options)).open(plan);
    return video;
  } catch (error) {
    await video?.close();
    signal?.throwIfAborted();
    throw blame(source, error);
  }
}
