/** Runs stages on an input, for records or for frames. */

import { type Codec, RESIDUAL_SECTION, type Stage, STAGES } from "../codecs/common/codec.ts";
import { bytesPerSample, CHROMA_SHIFTS, planeSize } from "../codecs/common/format.ts";
import type { Frame } from "../codecs/common/frame.ts";
import { damaged } from "../runtime/errors.ts";
import { Engine, type EngineOptions } from "./engine/engine.ts";
import type { FrameBuffer, Packer } from "./engine/frame_buffer.ts";
import type { StoredFrame } from "./engine/frame_store.ts";
import type { LoadedPicture } from "./engine/loaded_picture.ts";
import type { Plan } from "./engine/plan.ts";
import {
  type Input,
  type NoticeRecord,
  type PictureRecord,
  type PipeRecord,
  PLANE_SECTIONS,
} from "./engine/records.ts";
import type { HashChecker } from "./engine/verify.ts";

/** Yields the records after the plan's stages. A picture's sections are valid until the next record is asked for. */
export async function* runToRecords(input: Input, plan: Plan & EngineOptions): AsyncGenerator<PipeRecord> {
  const engine = await Engine.start(input, plan, plan.verify === true);
  try {
    const checker = await hashChecker(plan);
    const keepSections = plan.keepSections || input.keepSections;
    const names = liveSections(engine.codec, engine.stages, keepSections);
    yield { type: "stream", codec: input.codec, stages: engine.stages, ...keepSections && { keepSections } };
    for await (const step of engine.steps()) {
      if (step.type === "notice") yield step;
      else if (step.type === "display") yield step.record;
      else {
        const { header, frame } = step.picture;
        const planes = packPlanes(step.picture, engine.packer);
        checker?.check(header, planes);
        const sections: PictureRecord["sections"] = { ...step.picture.foreignSections };
        for (const name of names) sections[name] = step.picture.section(name);
        planes.forEach((samples, plane) => sections[PLANE_SECTIONS[plane]] = samples);
        yield { type: "picture", header, sections };
        if (!header.field) frame.dropOutput();
      }
    }
    checker?.finish();
  } finally {
    engine.close();
  }
}

/** Yields frames in display order. A frame's samples are valid until the next frame is asked for. */
export async function* runToFrames(
  input: Input,
  plan: Plan & EngineOptions,
  onNotice?: (notice: NoticeRecord) => void,
): AsyncGenerator<Frame> {
  const engine = await Engine.start(input, plan, true);
  try {
    const checker = await hashChecker(plan);
    for await (const step of engine.steps()) {
      if (step.type === "notice") onNotice?.(step);
      else if (step.type === "picture") checker?.check(step.picture.header, packPlanes(step.picture, engine.packer));
      else {
        for (const frame of step.frames) {
          yield cropFrame(frame, engine.packer);
          engine.packer.release();
        }
      }
    }
    checker?.finish();
  } finally {
    engine.close();
  }
}

async function hashChecker(plan: Plan): Promise<HashChecker | undefined> {
  return plan.verify ? new (await import("./engine/verify.ts")).HashChecker() : undefined;
}

/** The sections that exist after `stages` and that a later stage reads, or with `keepAll` any stage after `parse`. */
function liveSections(codec: Codec, stages: readonly Stage[], keepAll = false): string[] {
  const last = STAGES.indexOf(stages[stages.length - 1]);
  const lastDropping = keepAll ? STAGES.indexOf("parse") : last;
  return codec.sections
    .filter(({ name, lastReader }) =>
      STAGES.indexOf(lastReader) > lastDropping && (name !== RESIDUAL_SECTION || last > 0)
    )
    .map(({ name }) => name);
}

/** The picture's uncropped planes; none before `predict`. */
function packPlanes({ frame: { output }, header }: LoadedPicture, packer: Packer): Uint8Array[] {
  return output?.planes.map((_, plane) => packer.pack(output.rows(plane, header.field))) ?? [];
}

function cropPlane(buffer: FrameBuffer, plane: number, bitDepth: number, packer: Packer): Uint8Array | Uint16Array {
  const { crop, chroma, lumaDepth, chromaDepth } = buffer.format;
  const sampleBytes = bytesPerSample(buffer.format);
  const [shiftX, shiftY] = plane === 0 ? [0, 0] : CHROMA_SHIFTS[chroma];
  const [width, count] = planeSize(chroma, plane, crop.width, crop.height);
  const { address, stride } = buffer.rows(plane);
  const origin = address + (crop.top >> shiftY) * stride + (crop.left >> shiftX) * sampleBytes;
  const bytes = packer.pack({ address: origin, stride, rowBytes: width * sampleBytes, count });
  if (sampleBytes === 1) return bytes;
  const samples = new Uint16Array(bytes.buffer, bytes.byteOffset, width * count);
  const shift = bitDepth - (plane === 0 ? lumaDepth : chromaDepth);
  for (let i = 0; shift > 0 && i < samples.length; i++) samples[i] <<= shift;
  return samples;
}

function cropFrame({ output, header, fields, damage }: StoredFrame, packer: Packer): Frame {
  if (header.field && fields.length < 2) throw damaged(`frame ${header.id} is shown with one field missing`);
  const { format: { crop, chroma, lumaDepth, chromaDepth }, presentation, info } = header;
  const bitDepth = chroma === "400" ? lumaDepth : Math.max(lumaDepth, chromaDepth);
  let planes: Frame["planes"] | undefined;
  return {
    ...{ width: crop.width, height: crop.height, chroma, bitDepth, presentation, info },
    ...damage !== undefined && { damage },
    // Samples that nobody reads are not copied.
    get planes(): Frame["planes"] {
      return planes ??= output!.planes.map((_, plane) => cropPlane(output!, plane, bitDepth, packer));
    },
  };
}
