/** What the page decodes for a frame: the picture after each stage, or with each deblocking filter. */

import { framesWithSnapshots, type Snapshots } from "../analysis/inspect/snapshots.ts";
import { bytesPerSample, CHROMA_SHIFTS, planeSize } from "../codecs/common/format.ts";
import { copyFrame, type Frame } from "../codecs/common/frame.ts";
import type { Stage } from "../codecs/mod.ts";
import { type Backend, movableStages, type Plan, remainingStages } from "../pipeline/engine/plan.ts";
import { type Input, type PictureRecord, PLANE_SECTIONS } from "../pipeline/engine/records.ts";
import { runToFrames } from "../pipeline/run.ts";

export interface StagedFrame {
  frame: Frame;
  snapshots: Snapshots;
}

export function backendsFor(backend: Backend): Plan["backends"] {
  return Object.fromEntries(movableStages().map((stage) => [stage, backend]));
}

export async function* stagedFrames(
  input: Input,
  cuts: readonly Stage[],
  backend: Backend,
): AsyncGenerator<StagedFrame> {
  // Each cut is a decoder of its own, which would otherwise start a worker for every core.
  const plan = { backends: backendsFor(backend), threads: 2 };
  for await (const [frame, snapshots] of framesWithSnapshots(input, cuts, plan, () => {})) {
    yield { frame: copyFrame(frame), snapshots };
  }
}

export async function* filteredFrames(input: Input, backend: Backend, options: Partial<Plan>): AsyncGenerator<Frame> {
  const plan = { stages: remainingStages(input.stages), backends: backendsFor(backend), ...options };
  for await (const frame of runToFrames(input, plan)) yield copyFrame(frame);
}

/** The samples of a record, cropped as the finished frame is. A field's rows are doubled. */
export function frameOfRecord({ header, sections }: PictureRecord, finished: Frame): Frame {
  const { format } = header, { crop, chroma } = format;
  const Samples = bytesPerSample(format) === 1 ? Uint8Array : Uint16Array;
  const planes = finished.planes.map((_, plane) => {
    const coded = new Samples(sections[PLANE_SECTIONS[plane]].slice().buffer);
    const [shiftX, shiftY] = plane === 0 ? [0, 0] : CHROMA_SHIFTS[chroma];
    const [stride] = planeSize(chroma, plane, format.width, format.height);
    const [width, height] = planeSize(chroma, plane, crop.width, crop.height);
    const samples = new Samples(width * height);
    for (let y = 0; y < height; y++) {
      const start = ((crop.top >> shiftY) + y >> (header.field ? 1 : 0)) * stride + (crop.left >> shiftX);
      samples.set(coded.subarray(start, start + width), y * width);
    }
    const shift = finished.bitDepth - (plane === 0 ? format.lumaDepth : format.chromaDepth);
    return shift > 0 ? samples.map((sample) => sample << shift) : samples;
  });
  return { ...finished, width: crop.width, height: crop.height, planes };
}
