/** A `Decoder` that lives in a worker, and whose outputs are copies. */

import type { Frame } from "../../codecs/common/frame.ts";
import type { Packet } from "../../codecs/common/packet.ts";
import { entryOf } from "../../codecs/mod.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { loadKernels } from "../../runtime/kernel_modules.ts";
import { startDecoderThread, type Thread } from "../../runtime/threads.ts";
import type { DecoderCalls, DecoderConfig } from "./decoder.ts";
import type { Plan } from "./plan.ts";
import type { BufferLender, InputRecord, NoticeRecord, PipeRecord, StreamRecord } from "./records.ts";
import type { RemoteAnswer, RemoteCall } from "./remote_calls.ts";

export class RemoteDecoder implements DecoderCalls {
  hasEnough = false;
  streamRecord!: StreamRecord;
  readonly lend: BufferLender = (bytes) => new Uint8Array(bytes);
  #thread!: Thread;
  #hear = (_answer: RemoteAnswer): void => {};
  /** Counts the calls that change what the worker has to give. */
  #inputs = 0;
  #inputsAnswered = 0;
  #resets = 0;
  #failedCheck: string | undefined;

  static async open(config: DecoderConfig, plan: Plan): Promise<RemoteDecoder> {
    const { codec, stages, keepSections, track } = config;
    const remote = new RemoteDecoder();
    const kernels = await loadKernels(entryOf(codec).name);
    remote.#thread = await startDecoderThread<RemoteAnswer>(codec, {
      onReply: (answer) => remote.#hear(answer),
      onFailure: (cause) => remote.#hear({ error: { message: `a worker thread failed: ${cause}` } }),
    });
    const { options, presentation, rounding } = track ?? {};
    const cloneable = {
      codec,
      stages,
      keepSections,
      track: options && { options, presentation: presentation!, rounding },
    };
    const backends = Object.fromEntries(plan.stages.map((stage) => [stage, "cpu"]));
    const ownPlan = { ...plan, backends, log: undefined, threads: 1, ownsThread: true };
    try {
      remote.streamRecord = (await remote.#ask({ call: "open", config: cloneable, plan: ownPlan, kernels }))
        .value as StreamRecord;
    } catch (error) {
      remote.close();
      throw error;
    }
    return remote;
  }

  send(input: Packet | InputRecord): void {
    // A view is cloned with all of its buffer, which may be a whole file.
    this.#tell({ call: "send", input: "data" in input ? { ...input, data: input.data.slice() } : input });
  }

  flush(): void {
    this.#tell({ call: "flush" });
  }

  reset(): void {
    this.#resets++;
    this.#tell({ call: "reset" });
  }

  frames(): AsyncGenerator<Frame | NoticeRecord> {
    return this.#outputs("frames");
  }

  records(): AsyncGenerator<PipeRecord> {
    return this.#outputs("records");
  }

  concludeChecks(): void {
    if (this.#failedCheck) throw new PelpipeError("check", this.#failedCheck);
  }

  close(): void {
    this.#thread.stop();
    this.#hear({ error: { message: "the decoder is closed" } });
  }

  async *#outputs<Output>(call: "frames" | "records"): AsyncGenerator<Output> {
    while (this.#inputsAnswered < this.#inputs) {
      const [inputs, resets] = [this.#inputs, this.#resets];
      const { value, hasEnough, failedCheck } = await this.#ask({ call });
      if (value === undefined) {
        [this.#inputsAnswered, this.hasEnough, this.#failedCheck] = [inputs, hasEnough!, failedCheck];
      } else if (resets === this.#resets) yield value as Output;
    }
  }

  #tell(message: RemoteCall): void {
    this.#inputs++;
    this.#thread.send(message);
  }

  async #ask(message: RemoteCall): Promise<RemoteAnswer> {
    this.#thread.send(message);
    const answer = await new Promise<RemoteAnswer>((resolve) => this.#hear = resolve);
    if (!answer.error) return answer;
    const { kind, message: text } = answer.error;
    throw kind ? new PelpipeError(kind, text) : new Error(text);
  }
}
