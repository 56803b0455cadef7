/** Finished pictures as records and as frames. */

import type { Codec } from "../../codecs/common/codec.ts";
import { bytesPerSample, CHROMA_SHIFTS, type PictureFormat, planeSize } from "../../codecs/common/format.ts";
import type { Frame, FrameShape } from "../../codecs/common/frame.ts";
import { placeOf } from "../../codecs/mod.ts";
import type { Delivered } from "../../gpu/common/delivery.ts";
import { damaged } from "../../runtime/errors.ts";
import type { FrameBuffer, Packer } from "./frame_buffer.ts";
import type { StoredFrame } from "./frame_store.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import { type PictureRecord, PLANE_SECTIONS, type StreamRecord } from "./records.ts";

/** The sections that a stream's stages have written and that a later stage reads, or with `keepSections` any but the first. */
export function liveSections(codec: Codec, { stages, keepSections }: StreamRecord): string[] {
  const lastDropping = placeOf(stages[keepSections ? 0 : stages.length - 1]);
  return codec.sections
    .filter(({ writer = stages[0], lastReader }) =>
      placeOf(lastReader) > lastDropping && stages.some((stage) => stage === writer)
    )
    .map(({ name }) => name);
}

export function toRecord(picture: LoadedPicture, sectionNames: readonly string[], planes: Uint8Array[]): PictureRecord {
  const sections: PictureRecord["sections"] = { ...picture.foreignSections };
  for (const name of sectionNames) sections[name] = picture.section(name);
  planes.forEach((samples, plane) => sections[PLANE_SECTIONS[plane]] = samples);
  const { resized, ...header } = picture.header;
  const isResized = resized !== undefined && picture.frame.output?.format.crop.width === resized.crop.width;
  return { type: "picture", header: isResized ? { ...header, format: resized } : picture.header, sections };
}

/** The picture's uncropped planes; none before prediction. */
export function packPlanes({ frame: { output }, header }: LoadedPicture, packer: Packer): Uint8Array[] {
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

export function shapeOf({ crop: { width, height }, chroma, lumaDepth, chromaDepth }: PictureFormat): FrameShape {
  return { width, height, chroma, bitDepth: chroma === "400" ? lumaDepth : Math.max(lumaDepth, chromaDepth) };
}

const READ_PLANES = Symbol("read planes");

/** One getter serves all frames: V8 keeps each new one, and all that it sees, until a full collection. */
const LAZY_PLANES: PropertyDescriptor = {
  enumerable: true,
  configurable: true,
  get(this: { [READ_PLANES](): Frame["planes"] }): Frame["planes"] {
    return this[READ_PLANES]();
  },
};

export function cropFrame(
  { output, header, fields, damage }: StoredFrame,
  [timestamp, duration]: [number, number],
  packer: Packer,
  delivered?: Delivered,
): Frame {
  if (header.field && fields.length < 2) throw damaged(`frame ${header.id} is shown with one field missing`);
  const { presentation, info } = header;
  const shape = shapeOf(delivered?.format ?? output!.format);
  let planes = delivered?.planes;
  // Samples that nobody reads are not copied.
  const readPlanes = (): Frame["planes"] =>
    planes ??= output!.planes.map((_, plane) => cropPlane(output!, plane, shape.bitDepth, packer));
  const frame: Omit<Frame, "planes"> = Object.assign(shape, { presentation, info, timestamp, duration });
  if (damage !== undefined) frame.damage = damage;
  if (delivered?.buffer) frame.buffer = delivered.buffer;
  if (delivered?.texture) frame.texture = delivered.texture;
  return Object.defineProperties(frame, { [READ_PLANES]: { value: readPlanes }, planes: LAZY_PLANES }) as Frame;
}
