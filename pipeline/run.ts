/** Feeds a whole input to a decoder, for records or for frames. */

import type { Frame } from "../codecs/common/frame.ts";
import type { Packet } from "../codecs/common/packet.ts";
import type { DecoderCalls } from "./engine/decoder.ts";
import type { EngineOptions } from "./engine/engine.ts";
import { openDecoder } from "./engine/open_decoder.ts";
import type { Plan } from "./engine/plan.ts";
import type { Input, InputRecord, NoticeRecord, PipeRecord } from "./engine/records.ts";

const AT_HAND = Promise.resolve();

/** Reads only while there is room, so memory stays flat; gives out what it can while the input keeps it waiting. */
async function* feed<Output>(
  decoder: DecoderCalls,
  input: Input,
  receive: (moreInput?: Promise<unknown>) => AsyncGenerator<Output>,
): AsyncGenerator<Output> {
  const items: AsyncIterator<Packet | InputRecord> = (input.track?.packets ?? input.records(decoder.lend))
    [Symbol.asyncIterator]();
  let reading: Promise<IteratorResult<Packet | InputRecord>> | undefined;
  let fault: { error: unknown } | undefined;
  try {
    while (!decoder.hasEnough) {
      yield* receive(reading = items.next());
      const next = await reading.catch((error) => void (fault = { error }));
      reading = undefined;
      if (!next || next.done) break;
      decoder.send(next.value);
      yield* receive(AT_HAND);
    }
    // What came before a fault in the input is still good.
    decoder.flush();
    yield* receive();
  } catch (error) {
    fault ??= { error };
  } finally {
    const ending = items.return?.().catch(() => {});
    // An input that is waiting for data ends only once that has come.
    if (!reading) await ending;
  }
  if (fault) throw fault.error;
  decoder.concludeChecks();
}

/** Yields the records after the plan's stages. A picture's sections are valid until the next record is asked for. */
export async function* runToRecords(input: Input, plan: Plan & EngineOptions): AsyncGenerator<PipeRecord> {
  const decoder = await openDecoder(input, { ...plan, givesRecords: true });
  try {
    yield decoder.streamRecord;
    yield* feed(decoder, input, (moreInput) => decoder.records(moreInput));
  } finally {
    decoder.close();
  }
}

async function* decodedFrames(
  input: Input,
  plan: Plan & EngineOptions,
  onNotice?: (notice: NoticeRecord) => void,
): AsyncGenerator<Frame> {
  const decoder = await openDecoder(input, plan);
  try {
    for await (const output of feed(decoder, input, (moreInput) => decoder.frames(moreInput))) {
      if ("message" in output) onNotice?.(output);
      else yield output;
    }
  } finally {
    decoder.close();
  }
}

/** Yields frames in display order. A frame's samples are valid until the next frame is asked for. */
export async function* runToFrames(
  input: Input,
  plan: Plan & EngineOptions,
  onNotice?: (notice: NoticeRecord) => void,
): AsyncGenerator<Frame> {
  // The one frame of a still image takes all its tiles.
  const frames = decodedFrames(input, input.imageSize ? { ...plan, frames: undefined } : plan, onNotice);
  yield* input.finish?.(frames) ?? frames;
}
