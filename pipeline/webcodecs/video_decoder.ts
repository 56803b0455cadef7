/** WebCodecs' `VideoDecoder`: its states and its queue of control messages, around the decoder core. */

import type { Frame } from "../../codecs/common/frame.ts";
import type { CodecEntry } from "../../codecs/mod.ts";
import { messageOf, PelpipeError } from "../../runtime/errors.ts";
import { nextTurn } from "../../runtime/threads.ts";
import type { DecoderCalls } from "../engine/decoder.ts";
import { openDecoder } from "../engine/open_decoder.ts";
import { movableStages, stagesUntil } from "../engine/plan.ts";
import type { EncodedVideoChunk } from "./chunk.ts";
import { checkConfig, type CheckedConfig, codecFor } from "./config.ts";
import { toVideoFrame } from "./to_video_frame.ts";
import type { VideoDecoderConfig } from "./types.ts";
import type { VideoFrame } from "./video_frame.ts";

/** More chunks than any stream holds back. One that is older has given no frame, and never will. */
const MAX_HELD_CHUNKS = 512;
const AT_HAND = Promise.resolve();

export interface VideoDecoderInit {
  output(frame: VideoFrame): void;
  error(error: DOMException): void;
}

type ControlMessage =
  | { type: "configure"; config: CheckedConfig }
  | { type: "decode"; data: Uint8Array; times: [number, number | null] }
  | { type: "flush"; done: PromiseWithResolvers<void> };

/** The core for one configuration. */
interface Session {
  core: DecoderCalls;
  config: CheckedConfig;
  /** Of the chunks since the last flush, by number. The core gets the numbers, so any timestamps will do. */
  times: Map<number, [number, number | null]>;
  nextNumber: number;
}

function descriptionFor(codec: CodecEntry | undefined, { description }: CheckedConfig): Uint8Array | undefined {
  return codec?.configurationBox ? description : undefined;
}

async function openSession(config: CheckedConfig): Promise<Session> {
  const entry = codecFor(config);
  if (!entry) throw new DOMException(`the configuration for ${config.codec} is not supported`, "NotSupportedError");
  const options = { framing: "packets", description: descriptionFor(entry, config) } as const;
  const input = { codec: entry.name, stages: [], track: { options, presentation: {} } };
  const backends = Object.fromEntries(movableStages().map((stage) => [stage, "cpu"]));
  const core = await openDecoder(input, { stages: stagesUntil(input), backends, strict: true });
  return { core, config, times: new Map(), nextNumber: 0 };
}

/** An exception in a caller's callback is theirs to see, and no fault of the stream. */
function callBack(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}

export class VideoDecoder extends EventTarget {
  ondequeue: ((event: Event) => void) | null = null;
  readonly #callbacks: VideoDecoderInit;
  #state: "unconfigured" | "configured" | "closed" = "unconfigured";
  #config: CheckedConfig | undefined;
  #needsKey = true;
  #queueSize = 0;
  #isDequeueDue = false;
  /** Replaced by a reset, which is how work in progress knows that it is void. */
  #messages: ControlMessage[] = [];
  readonly #flushes = new Set<PromiseWithResolvers<void>>();
  #onMessage = (): void => {};
  #session: Session | undefined;
  #isWorking = false;

  constructor(init: VideoDecoderInit) {
    super();
    if (typeof init?.output !== "function" || typeof init.error !== "function") {
      throw new TypeError("the output and error callbacks are required");
    }
    this.#callbacks = { output: init.output, error: init.error };
    this.addEventListener("dequeue", (event) => this.ondequeue?.(event));
  }

  static async isConfigSupported(
    config: VideoDecoderConfig,
  ): Promise<{ supported: boolean; config: VideoDecoderConfig }> {
    const copy = checkConfig(config);
    await nextTurn();
    return { supported: codecFor(copy) !== undefined, config: copy };
  }

  get state(): "unconfigured" | "configured" | "closed" {
    return this.#state;
  }

  get decodeQueueSize(): number {
    return this.#queueSize;
  }

  configure(config: VideoDecoderConfig): void {
    const copy = checkConfig(config);
    this.#expect(this.#state !== "closed");
    [this.#state, this.#config, this.#needsKey] = ["configured", copy, true];
    this.#post({ type: "configure", config: copy });
  }

  decode(chunk: EncodedVideoChunk): void {
    if (typeof chunk?.copyTo !== "function") throw new TypeError("an EncodedVideoChunk is required");
    this.#expect(this.#state === "configured");
    const data = new Uint8Array(chunk.byteLength);
    chunk.copyTo(data);
    if (this.#needsKey) {
      const codec = codecFor(this.#config!);
      if (chunk.type !== "key" || codec?.isDelta?.({ data, description: descriptionFor(codec, this.#config!) })) {
        throw new DOMException("a key frame is required after configure() or flush()", "DataError");
      }
    }
    this.#needsKey = false;
    this.#queueSize++;
    this.#post({ type: "decode", data, times: [chunk.timestamp, chunk.duration] });
  }

  async flush(): Promise<void> {
    this.#expect(this.#state === "configured");
    this.#needsKey = true;
    const done = Promise.withResolvers<void>();
    this.#flushes.add(done);
    this.#post({ type: "flush", done });
    await done.promise;
  }

  reset(): void {
    this.#reset(new DOMException("the decoder was reset", "AbortError"));
  }

  close(): void {
    this.#reset(new DOMException("the decoder was closed", "AbortError"));
    this.#state = "closed";
  }

  #expect(isInState: boolean): void {
    if (!isInState) throw new DOMException(`the decoder is ${this.#state}`, "InvalidStateError");
  }

  #reset(reason: DOMException): void {
    this.#expect(this.#state !== "closed");
    this.#state = "unconfigured";
    this.#messages = [];
    this.#isWorking = false;
    this.#session?.core.close();
    this.#session = undefined;
    this.#dequeue(this.#queueSize);
    for (const flush of this.#flushes) flush.reject(reason);
    this.#flushes.clear();
  }

  #dequeue(count: number): void {
    this.#queueSize -= count;
    if (count === 0 || this.#isDequeueDue) return;
    this.#isDequeueDue = true;
    nextTurn().then(() => {
      this.#isDequeueDue = false;
      this.dispatchEvent(new Event("dequeue"));
    });
  }

  #post(message: ControlMessage): void {
    const messages = this.#messages;
    messages.push(message);
    this.#onMessage();
    if (this.#isWorking) return;
    this.#isWorking = true;
    this.#work(messages).catch((error) => messages === this.#messages && this.#fail(error));
  }

  #fail(cause: unknown): void {
    const isRefusal = cause instanceof PelpipeError && (cause.kind === "unsupported" || cause.kind === "limit");
    const error = cause instanceof DOMException
      ? cause
      : new DOMException(messageOf(cause), isRefusal ? "NotSupportedError" : "EncodingError");
    this.#reset(error);
    this.#state = "closed";
    callBack(() => this.#callbacks.error(error));
  }

  /** Ends when nothing is left to do, or when `messages` is no longer the queue. */
  async #work(messages: ControlMessage[]): Promise<void> {
    await nextTurn();
    while (messages === this.#messages) {
      const message = messages.shift();
      if (message) await this.#handle(message, messages);
      else {
        await this.#output(this.#session!, new Promise<void>((resolve) => this.#onMessage = resolve));
        if (messages === this.#messages && messages.length === 0) return void (this.#isWorking = false);
      }
    }
  }

  async #handle(message: ControlMessage, messages: ControlMessage[]): Promise<void> {
    const session = this.#session;
    if (message.type === "decode") {
      const { core, times } = session!, number = session!.nextNumber++;
      times.set(number, message.times).delete(number - MAX_HELD_CHUNKS);
      this.#dequeue(1);
      core.send({ data: message.data, timestamp: number, duration: 0 });
      return await this.#output(session!, AT_HAND);
    }
    if (session) await this.#drain(session);
    // The last dequeue event goes first.
    await nextTurn();
    if (messages !== this.#messages) return;
    if (message.type === "flush") {
      this.#flushes.delete(message.done);
      return message.done.resolve();
    }
    session?.core.close();
    const opened = await openSession(message.config);
    if (messages === this.#messages) this.#session = opened;
    else opened.core.close();
  }

  async #drain(session: Session): Promise<void> {
    if (session.times.size === 0) return;
    session.core.flush();
    await this.#output(session);
    session.core.reset();
    session.times.clear();
  }

  async #output(session: Session, moreInput?: Promise<unknown>): Promise<void> {
    for await (const output of session.core.frames(moreInput)) {
      if (session !== this.#session) return;
      if (!("message" in output)) this.#emit(output, session);
    }
  }

  #emit(frame: Frame, { times, config }: Session): void {
    const [timestamp, duration] = times.get(Math.floor(frame.timestamp!)) ?? [0, null];
    const videoFrame = toVideoFrame(frame, timestamp, duration, config);
    callBack(() => this.#callbacks.output(videoFrame));
  }
}
