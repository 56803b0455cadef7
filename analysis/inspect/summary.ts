/** What the headers say about a stream and each of its pictures. Field names are those of the JSON and CSV output. */

import type { PictureHeader, PictureInfo } from "../../codecs/common/codec.ts";
import type { Stage } from "../../codecs/mod.ts";
import type { Presentation } from "../../codecs/common/format.ts";
import type { Input } from "../../pipeline/engine/records.ts";
import type { NumberedPicture } from "./numbering.ts";

// Names for the code points of ITU-T H.273 that streams use.
const COLOUR_NAMES = {
  matrix: { 0: "rgb", 1: "bt709", 5: "bt470bg", 6: "smpte170m", 7: "smpte240m", 8: "ycgco", 9: "bt2020-ncl" },
  primaries: { 1: "bt709", 5: "bt470bg", 6: "smpte170m", 9: "bt2020", 11: "smpte431", 12: "smpte432" },
  transfer: { 1: "bt709", 6: "smpte170m", 8: "linear", 13: "srgb", 14: "bt2020-10", 16: "pq", 18: "hlg" },
} as const;
const UNSPECIFIED = 2;

export interface Summary {
  codec: string;
  profile: string;
  width: number;
  height: number;
  chroma: string;
  bit_depth: number;
  chroma_bit_depth: number;
  /** Whether a later picture has another size or format than the first, which the fields above describe. */
  format_changes: boolean;
  interlaced: boolean;
  colour: { range: "full" | "limited"; matrix: string; primaries: string; transfer: string };
  sample_aspect: string | null;
  /** What the container has a viewer do, in the order crop, rotation (clockwise), mirror. */
  crop: NonNullable<Presentation["crop"]> | null;
  rotation: number;
  mirror: NonNullable<Presentation["mirror"]> | null;
  frame_rate: number | null;
  frames: number;
  /** Coded pictures: a field is one, and so is a hidden frame. */
  pictures: number;
  picture_types: Record<PictureInfo["type"], number>;
  key_pictures: number;
  bytes: number;
  duration: number | null;
  bit_rate: number | null;
  /** The stages that records have been through; none for a bitstream. */
  stages: readonly Stage[];
}

export const FRAME_COLUMNS = [
  ...["picture", "frame", "field", "type", "key", "order", "bytes", "qp", "width", "height"],
  ...["ref_pictures", "ref_frames", "damage"],
] as const;

export interface FrameRow extends Omit<PictureInfo, "profile"> {
  picture: number;
  frame: number | null;
  field: "top" | "bottom" | null;
  width: number;
  height: number;
  ref_pictures: (number | null)[];
  ref_frames: (number | null)[];
  damage: string | null;
}

export function frameRow({ header, name, references }: NumberedPicture): FrameRow {
  const { type, key, order, bytes, qp } = header.info;
  const { width, height } = header.format.crop;
  return {
    ...{ picture: name.picture, frame: name.frame, field: header.field ?? null },
    ...{ type, key, order, bytes, qp, width, height },
    ref_pictures: references.map((reference) => reference?.picture ?? null),
    ref_frames: references.map((reference) => reference?.frame ?? null),
    damage: header.damage ?? null,
  };
}

function colourName(kind: keyof typeof COLOUR_NAMES, { presentation }: PictureHeader): string {
  const code = presentation[kind];
  return code === UNSPECIFIED ? "unspecified" : (COLOUR_NAMES[kind] as Record<number, string>)[code] ?? String(code);
}

export class Summariser {
  #first: PictureHeader | undefined;
  readonly #totals = { pictures: 0, picture_types: { I: 0, P: 0, B: 0 }, key_pictures: 0, bytes: 0 };
  #formatChanges = false;
  #isInterlaced = false;

  get isEmpty(): boolean {
    return this.#first === undefined;
  }

  add(header: PictureHeader): void {
    this.#first ??= header;
    this.#formatChanges ||= JSON.stringify(header.format) !== JSON.stringify(this.#first.format);
    this.#isInterlaced ||= header.field !== undefined || header.presentation.firstField !== undefined;
    this.#totals.pictures++;
    this.#totals.picture_types[header.info.type]++;
    this.#totals.key_pictures += Number(header.info.key);
    this.#totals.bytes += header.info.bytes;
  }

  /** @param span When the first frame starts and the last ends. */
  finish({ codec, stages, imageSize }: Input, frames: number, span?: [number, number]): Summary {
    const first = this.#first!;
    const { format, presentation: { frameRate, sampleAspect, fullRange, crop, rotation, mirror } } = first;
    const rate = frameRate && !imageSize ? frameRate[0] / frameRate[1] : null;
    // Without a rate, the times are only a count at a made-up one.
    const duration = rate && frames > 0 ? Number((span ? span[1] - span[0] : frames / rate).toPrecision(12)) : null;
    return {
      codec,
      profile: first.info.profile,
      width: imageSize?.[0] ?? format.crop.width,
      height: imageSize?.[1] ?? format.crop.height,
      chroma: [...format.chroma].join(":"),
      bit_depth: format.lumaDepth,
      chroma_bit_depth: format.chromaDepth,
      format_changes: this.#formatChanges,
      interlaced: this.#isInterlaced,
      colour: {
        range: fullRange ? "full" : "limited",
        matrix: colourName("matrix", first),
        primaries: colourName("primaries", first),
        transfer: colourName("transfer", first),
      },
      sample_aspect: sampleAspect?.join(":") ?? null,
      ...{ crop: crop ?? null, rotation: rotation ?? 0, mirror: mirror ?? null },
      frame_rate: rate,
      frames: imageSize ? 1 : frames,
      ...this.#totals,
      duration,
      bit_rate: duration && Math.round(8 * this.#totals.bytes / duration),
      stages,
    };
  }
}
