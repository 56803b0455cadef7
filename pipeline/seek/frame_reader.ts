/** Decodes the frames that are asked for, with one decoder that lasts from one request to the next. */

import type { Codec, NoticeRecord } from "../../codecs/common/codec.ts";
import { copyFrame, type Frame } from "../../codecs/common/frame.ts";
import { loadCodec } from "../../codecs/mod.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import type { Track } from "../containers/track.ts";
import type { DecoderCalls } from "../engine/decoder.ts";
import { openDecoder } from "../engine/open_decoder.ts";
import { type Plan, stagesUntil } from "../engine/plan.ts";
import { alphaFor } from "../pictures/mosaic.ts";
import { PicturePool } from "./picture_pool.ts";
import { type Choice, Playhead, type Selection } from "./playhead.ts";
import type { Replay } from "./replay.ts";
import { Timeline } from "./timeline.ts";

const AT_HAND = Promise.resolve();

export interface ReaderOptions {
  plan: Omit<Plan, "stages">;
  onNotice(notice: NoticeRecord): void;
}

/** What a video and a still image have in common. */
export interface FrameReader {
  /** Of the first frame. */
  readonly shape: Pick<Frame, "width" | "height" | "presentation">;
  /** Whether the frames own their samples. Else those are valid until the next frame is asked for. */
  readonly givesCopies: boolean;
  duration(): Promise<number>;
  frameCount(): Promise<number>;
  /** In the order of the request. One request at a time. */
  read(selection: Selection): AsyncGenerator<Frame>;
  close(): void;
}

/** A frame that has been sent for. The decoder carries its ticket in place of a timestamp. */
type Order = NonNullable<Choice> & { isAlpha: boolean };

export class VideoReader implements FrameReader {
  readonly givesCopies = false;
  readonly shape: FrameReader["shape"];
  #decoder: DecoderCalls | undefined;
  #tickets = 0;
  /** Of a request that was left unfinished. */
  #stopping: Promise<unknown> = AT_HAND;

  private constructor(
    private readonly codec: Codec,
    private readonly track: Track,
    private readonly replay: Replay | undefined,
    private readonly options: ReaderOptions,
    private readonly pool: PicturePool,
    private readonly playhead: Playhead,
  ) {
    const { format, resized = format, presentation } = playhead.current.header;
    const { width, height } = resized.crop;
    this.shape = { width, height, presentation };
  }

  static async open(source: Track, replay: Replay | undefined, options: ReaderOptions): Promise<VideoReader> {
    let index: ReturnType<NonNullable<Track["readIndex"]>> | undefined;
    const track = { ...source, readIndex: source.readIndex && (() => index ??= source.readIndex!()) };
    const [codec, pool] = [await loadCodec(track.codec), new PicturePool()];
    const timeline = new Timeline(codec, track, replay, { pool, withAlpha: true, onNotice: options.onNotice });
    return new VideoReader(codec, track, replay, options, pool, await Playhead.open(timeline, pool));
  }

  async duration(): Promise<number> {
    return (await this.#lookAhead((playhead) => playhead.goToTime(Infinity))).end;
  }

  async frameCount(): Promise<number> {
    return (await this.#lookAhead((playhead) => playhead.goToNumber(Infinity))).current.number + 1;
  }

  async *read({ count, ...selection }: Selection): AsyncGenerator<Frame> {
    if (count) {
      // A file that is cut short spreads its frames over less than was meant.
      const { end: duration } = await this.#lookAhead((playhead) => playhead.goToTime(Infinity), this.options.onNotice);
      selection.at = Array.from({ length: count }, (_, i) => (i + 0.5) * duration / count);
    }
    const early = new Map<number, Frame>();
    let due = 0;
    for await (const [frame, place] of this.#decode(selection)) {
      early.set(place, place === due ? frame : copyFrame(frame));
      for (; early.has(due); early.delete(due++)) yield early.get(due)!;
    }
  }

  close(): void {
    this.#decoder?.close();
  }

  /** Moves a playhead of its own, which reads headers and holds no pictures. */
  async #lookAhead(
    move: (playhead: Playhead) => AsyncIterable<undefined>,
    onLoss?: ReaderOptions["onNotice"],
  ): Promise<Playhead> {
    if (!this.replay) throw new PelpipeError("usage", "the length of a pipe is not known: give a file or a Blob");
    const track = { ...this.track, packets: await this.replay() };
    const onNotice = (notice: NoticeRecord): void => void (notice.damage && onLoss?.(notice));
    const playhead = await Playhead.open(new Timeline(this.codec, track, this.replay, { onNotice }));
    await Array.fromAsync(move(playhead));
    await playhead.close();
    return playhead;
  }

  /** In order of time, each with its place in the request. */
  async *#decode(selection: Selection): AsyncGenerator<[Frame, number]> {
    const { pool, track: { codec, iccProfile } } = this;
    const plan = { ...this.options.plan, stages: stagesUntil({ codec, stages: [] }) };
    const decoder = this.#decoder ??= await openDecoder({ codec }, plan);
    const orders = new Map<number, Order>();
    let alpha: Frame | undefined;
    async function* receive(moreInput?: Promise<unknown>): AsyncGenerator<[Frame, number]> {
      for await (const output of decoder.frames(moreInput)) {
        const order = "message" in output ? undefined : orders.get(output.timestamp!);
        if ("message" in output || !order) continue;
        orders.delete(output.timestamp!);
        if (order.isAlpha) {
          alpha = copyFrame(output);
          continue;
        }
        const frame: Frame = { ...output, timestamp: order.frame.time, duration: order.frame.duration };
        if (iccProfile) frame.iccProfile = iccProfile;
        if (order.frame.alpha) frame.alpha = alphaFor(frame, alpha!);
        if (order.frame.alpha && alpha!.damage) frame.damage ??= alpha!.damage;
        yield [frame, order.place];
      }
    }

    await this.#stopping;
    const choices = this.playhead.select(selection);
    let fault: { error: unknown } | undefined;
    try {
      for (;;) {
        const choosing = choices.next().catch((error) => void (fault = { error }));
        yield* receive(choosing);
        const next = await choosing;
        if (!next || next.done) break;
        if (next.value) this.#order(next.value, orders);
        for (const record of pool.outbox.splice(0)) decoder.send(record);
        yield* receive(AT_HAND);
      }
      yield* receive();
    } finally {
      // Not awaited here: a pipe may be waiting for data.
      this.#stopping = choices.return(undefined);
    }
    if (fault) throw fault.error;
  }

  #order(choice: NonNullable<Choice>, orders: Map<number, Order>): void {
    const { colour, alpha } = choice.frame;
    const frames = alpha ? [alpha, colour!] : [colour!];
    this.pool.show(
      frames,
      frames.map((frame) => {
        orders.set(this.#tickets, { ...choice, isAlpha: frame === alpha });
        return [this.#tickets++, 0];
      }),
    );
  }
}
