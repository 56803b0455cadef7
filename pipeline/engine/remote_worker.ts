/** The worker of a `RemoteDecoder`. */

import { copyFrame, type Frame } from "../../codecs/common/frame.ts";
import { messageOf, PelpipeError } from "../../runtime/errors.ts";
import { adoptKernels } from "../../runtime/kernel_modules.ts";
import { serve } from "../../runtime/threads.ts";
import { Decoder } from "./decoder.ts";
import { copyRecord, type PipeRecord } from "./records.ts";
import type { RemoteAnswer, RemoteCall } from "./remote_calls.ts";

let decoder: Decoder;
let outputs: AsyncGenerator<Frame | PipeRecord> | undefined;

function failedCheck(): string | undefined {
  try {
    decoder.concludeChecks();
  } catch (error) {
    return messageOf(error);
  }
}

/** The next output as a copy, and the buffers that can be handed over with it. */
async function nextOutput(kind: "frames" | "records"): Promise<[RemoteAnswer, ArrayBufferView[]]> {
  const current = outputs ?? decoder[kind]();
  outputs = undefined;
  const { done, value } = await current.next();
  if (done) return [{ hasEnough: decoder.hasEnough, failedCheck: failedCheck() }, []];
  outputs = current;
  const copy = "type" in value ? copyRecord(value) : copyFrame(value);
  return [{ value: copy }, "planes" in copy ? copy.planes : "sections" in copy ? Object.values(copy.sections) : []];
}

serve<RemoteCall, RemoteAnswer>(async (message, reply) => {
  try {
    if (message.call === "send") decoder.send(message.input);
    else if (message.call === "open") {
      adoptKernels(message.config.codec, message.kernels);
      decoder = await Decoder.open(message.config, message.plan);
      reply({ value: decoder.streamRecord });
    } else if (message.call === "frames" || message.call === "records") {
      const [answer, views] = await nextOutput(message.call);
      reply(answer, views.map(({ buffer }) => buffer as ArrayBuffer));
    } else decoder[message.call]();
  } catch (error) {
    reply({ error: { kind: error instanceof PelpipeError ? error.kind : undefined, message: messageOf(error) } });
  }
});
