/** The core: packets in, frames out. It knows no file, container, terminal or runtime. */

import type { Codec } from "../../codecs/common/codec.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import type { Packet } from "../../codecs/common/packet.ts";
import { loadCodec, type Stage } from "../../codecs/mod.ts";
import { nextTurn } from "../../runtime/threads.ts";
import { Engine, type EngineOptions } from "./engine.ts";
import { cropFrame, liveSections, packPlanes, toRecord } from "./outputs.ts";
import { PacketParser, type StreamConfig } from "./packet_parser.ts";
import type { Plan } from "./plan.ts";
import type { BufferLender, InputRecord, NoticeRecord, PipeRecord, StreamRecord } from "./records.ts";
import type { HashChecker } from "./verify.ts";

export interface DecoderConfig {
  codec: string;
  /** For packets. */
  track?: StreamConfig;
  /** For records: the stages that they have been through. */
  stages?: readonly Stage[];
  keepSections?: boolean;
}

/** What callers use, which a decoder on another thread offers too. */
export type DecoderCalls = Pick<Decoder, keyof Decoder>;

/**
 * `send`, `flush` and `reset` return at once. Work is started, and its results are taken, by iterating `frames` or
 * `records`, one iteration at a time. Those end when all that the input so far allows has come out; given a promise of
 * more input, they end as soon as that has settled and another picture could be started.
 */
export class Decoder {
  #parser: PacketParser | undefined;

  private constructor(
    private readonly codec: Codec,
    private readonly config: DecoderConfig,
    private readonly plan: Plan,
    private readonly engine: Engine,
    private readonly checker: HashChecker | undefined,
  ) {}

  static async open(config: DecoderConfig, plan: Plan & EngineOptions): Promise<Decoder> {
    // Deno loads modules without letting timers run, and a caller's would wait for all of them in a row.
    if (!plan.ownsThread) await nextTurn();
    const codec = await loadCodec(config.codec);
    if (config.keepSections) plan = { ...plan, keepSections: true };
    if (!plan.ownsThread) await nextTurn();
    const checker = plan.verify ? new (await import("./verify.ts")).HashChecker() : undefined;
    return new Decoder(codec, config, plan, await Engine.start(codec, config.stages ?? [], plan), checker);
  }

  /** The plan's last frame is on its way, and further input is ignored. */
  get hasEnough(): boolean {
    return this.engine.hasEnough;
  }

  /** Where to read a record's sections to. */
  get lend(): BufferLender {
    return this.engine.lend;
  }

  /** What goes before `records`. */
  get streamRecord(): StreamRecord {
    const { config: { codec, stages = [] }, plan } = this;
    const { keepSections } = plan;
    return { type: "stream", codec, stages: [...stages, ...plan.stages], ...keepSections && { keepSections } };
  }

  /** Takes a packet, a container's notice, or a record. Its bytes must stay as they are until the next iteration ends. */
  send(input: Packet | InputRecord): void {
    const { track } = this.config;
    if (!track) return this.engine.push([input as InputRecord]);
    this.engine.push(this.#parserOf(track).push(input as Packet | NoticeRecord));
  }

  /** Makes the frames due that are held for reordering. A key frame must follow. A stream with no picture fails. */
  flush(): void {
    const { track } = this.config;
    if (track) this.engine.push(this.#parserOf(track).flush());
  }

  /** Drops all input, all frames and any fault, as for a seek. The threads and the memory stay. */
  reset(): void {
    this.#parser = undefined;
    this.engine.discard();
  }

  /** Frames in display order, and notices. A frame's samples are valid until the next is asked for. */
  async *frames(moreInput?: Promise<unknown>): AsyncGenerator<Frame | NoticeRecord> {
    const { packer } = this.engine;
    for await (const step of this.engine.steps(moreInput)) {
      if (step.type === "notice") yield step;
      else if (step.type === "picture") this.checker?.check(step.picture.header, packPlanes(step.picture, packer));
      else {
        for (let i = 0; i < step.frames.length && !step.isDiscarded; i++) {
          yield cropFrame(step.frames[i], step.record.times![i], packer, step.work?.delivered[i]);
          packer.release();
        }
      }
    }
  }

  /** For a plan that `givesRecords`. A picture's sections are valid until the next record is asked for. */
  async *records(moreInput?: Promise<unknown>): AsyncGenerator<PipeRecord> {
    for await (const step of this.engine.steps(moreInput)) {
      if (step.type === "notice") yield step;
      else if (step.type === "display") yield step.record;
      else {
        const { header, frame } = step.picture;
        const planes = packPlanes(step.picture, this.engine.packer);
        this.checker?.check(header, planes);
        yield toRecord(step.picture, liveSections(this.codec, this.streamRecord), planes);
        if (!header.field) frame.dropOutput();
      }
    }
  }

  /** For a plan that is to `verify`: throws unless there were hashes and all matched. */
  concludeChecks(): void {
    this.checker?.finish();
  }

  close(): void {
    this.engine.close();
  }

  #parserOf(track: StreamConfig): PacketParser {
    return this.#parser ??= new PacketParser(this.codec, {
      ...track,
      options: { ...track.options, ...this.plan.layers },
    });
  }
}
