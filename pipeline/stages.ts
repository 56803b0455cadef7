/** Each stage as a `TransformStream`. Every record and frame that comes out is the reader's to keep and to change. */

import { copyFrame, type Frame } from "../codecs/common/frame.ts";
import { type Stage, stageWith } from "../codecs/mod.ts";
import { ByteReader } from "../runtime/byte_reader.ts";
import { streamSource } from "../runtime/byte_source.ts";
import { damaged, messageOf, PelpipeError } from "../runtime/errors.ts";
import { type FrameOptions, reportedFrames } from "./decode.ts";
import type { Plan } from "./engine/plan.ts";
import { copyRecord, type Input, type PipeRecord, recordInput } from "./engine/records.ts";
import { GeneratorStream } from "./generator_stream.ts";
import { openInput } from "./open.ts";
import { type ParseOptions, type StageOptions, toPlan } from "./options.ts";
import { Y4mEncoder } from "./pictures/y4m.ts";
import { runToRecords } from "./run.ts";
import { checkRecord } from "./wire/check.ts";
import { RecordDecoder } from "./wire/decoder.ts";
import { RecordEncoder } from "./wire/encoder.ts";

export type RecordStage = TransformStream<PipeRecord, PipeRecord>;

/** Records from a caller are no more trusted than those from a file. */
async function* checked(records: AsyncIterable<PipeRecord>): AsyncGenerator<PipeRecord> {
  let isFirst = true;
  for await (const record of records) {
    if ((checkRecord(record).type === "stream") !== isFirst) {
      throw damaged("a record stream must have one stream record, at its start");
    }
    isFirst = false;
    yield record;
  }
  if (isFirst) throw damaged("the input is empty");
}

async function* ownedRecords(input: Input, plan: Plan): AsyncGenerator<PipeRecord> {
  for await (const record of runToRecords(input, plan)) yield copyRecord(record);
}

function recordStage(stage: Stage, options: StageOptions): RecordStage {
  const plan = { ...toPlan(options), stages: [stage] };
  return new GeneratorStream(async function* (records) {
    yield* ownedRecords(await recordInput(checked(records)), plan);
  });
}

/** Takes the bytes of a video file, cut anywhere, and undoes the container and the entropy coding. */
export function parse(options: ParseOptions = {}): TransformStream<Uint8Array, PipeRecord> {
  const plan: Plan = { ...toPlan(options), stages: [stageWith("entropy")] };
  return new GeneratorStream(async function* (bytes) {
    const input = await openInput(new ByteReader(streamSource(bytes)), { track: options.track });
    try {
      yield* ownedRecords(input, plan);
    } finally {
      input.close();
    }
  });
}

/** Dequantises and inverse-transforms the coefficients. */
export function dit(options: StageOptions = {}): RecordStage {
  return recordStage("dit", options);
}

/** Predicts each block and adds its residual. From here on, pictures have the sections `y`, `cb` and `cr`. */
export function predict(options: StageOptions = {}): RecordStage {
  return recordStage("predict", options);
}

/** Applies the deblocking filter. */
export function deblock(options: StageOptions = {}): RecordStage {
  return recordStage("deblock", options);
}

/** Applies HEVC's sample adaptive offset. Other codecs pass through. */
export function sao(options: StageOptions = {}): RecordStage {
  return recordStage("sao", options);
}

/** Applies AV1's constrained directional enhancement filter. Other codecs pass through. */
export function cdef(options: StageOptions = {}): RecordStage {
  return recordStage("cdef", options);
}

/** Applies AV1's super-resolution and loop restoration. Other codecs pass through. */
export function restore(options: StageOptions = {}): RecordStage {
  return recordStage("restore", options);
}

/** Adds AV1's film grain. Other codecs pass through. */
export function grain(options: StageOptions = {}): RecordStage {
  return recordStage("grain", options);
}

/** Crops the pictures of `predict` or a later stage and puts them in display order. It runs no stage itself. */
export function toFrames(options: FrameOptions = {}): TransformStream<PipeRecord, Frame> {
  return new GeneratorStream(async function* (records) {
    const input = await recordInput(checked(records));
    for await (const frame of reportedFrames(input, { stages: [] }, options)) yield copyFrame(frame);
  });
}

/** Writes frames as a Y4M file. */
export function toY4m(): TransformStream<Frame, Uint8Array> {
  return new GeneratorStream(async function* (frames) {
    const encoder = new Y4mEncoder();
    for await (const frame of frames) yield* encoder.encode(frame);
  });
}

/** Reads and checks the wire format that the stage commands write. */
export function readRecords(): TransformStream<Uint8Array, PipeRecord> {
  return new GeneratorStream(async function* (bytes) {
    const decoder = new RecordDecoder(new ByteReader(streamSource(bytes)));
    for (let record; (record = await decoder.next());) yield record;
  });
}

/** Writes the wire format. A failure upstream is written too, for the next stage to report, and then thrown. */
export function writeRecords(): TransformStream<PipeRecord, Uint8Array> {
  return new GeneratorStream(async function* (records) {
    const encoder = new RecordEncoder();
    try {
      for await (const record of checked(records)) yield* encoder.encode(record).filter((piece) => piece.length > 0);
    } catch (error) {
      yield* encoder.end(error instanceof PelpipeError ? error : new PelpipeError("io", messageOf(error)));
      throw error;
    }
    yield* encoder.end();
  });
}
