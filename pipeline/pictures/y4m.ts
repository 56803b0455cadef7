import { describeShape, type Frame } from "../../codecs/common/frame.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";

const DEFAULT_FRAME_RATE = [25, 1];
/** Tags of 8-bit 4:2:0 by chroma siting. Y4M has none for the rarer ones. */
const SITED_TAGS = ["420mpeg2", "420jpeg", "420paldv"];
const TAGGED_DEPTHS = { colour: [8, 9, 10, 12, 14, 16], mono: [8, 9, 10, 12, 16] };

function colourSpaceTag(frame: Frame): string {
  const { chroma, bitDepth, presentation } = frame;
  if (chroma === "440" || !TAGGED_DEPTHS[chroma === "400" ? "mono" : "colour"].includes(bitDepth)) {
    throw new PelpipeError("unsupported", `Y4M cannot hold ${describeShape(frame)}; use --format yuv or png`);
  }
  if (chroma === "400") return bitDepth > 8 ? `mono${bitDepth}` : "mono";
  if (bitDepth > 8) return `${chroma}p${bitDepth}`;
  return chroma === "420" ? SITED_TAGS[presentation.chromaSiting] ?? "420jpeg" : chroma;
}

function streamHeader(frame: Frame): string {
  const { frameRate = DEFAULT_FRAME_RATE, sampleAspect = [0, 0], firstField, fullRange } = frame.presentation;
  const tags = [
    `W${frame.width} H${frame.height} F${frameRate.join(":")} I${firstField?.[0] ?? "p"} A${sampleAspect.join(":")}`,
    `C${colourSpaceTag(frame)} XCOLORRANGE=${fullRange ? "FULL" : "LIMITED"}`,
  ];
  return `YUV4MPEG2 ${tags.join(" ")}\n`;
}

/** Turns frames into the pieces of a Y4M stream. Samples are not copied. */
export class Y4mEncoder {
  #shape: string | undefined;
  #count = 0;

  encode(frame: Frame): Uint8Array[] {
    const shape = describeShape(frame);
    const header = this.#shape === undefined ? streamHeader(frame) : "";
    if (shape !== (this.#shape ??= shape)) {
      throw new PelpipeError(
        "unsupported",
        `frame ${this.#count} changes from ${this.#shape} to ${shape}, which Y4M cannot hold; use --format yuv or png`,
      );
    }
    this.#count++;
    return [new TextEncoder().encode(`${header}FRAME\n`), ...frame.planes.map(bytesOf)];
  }
}
