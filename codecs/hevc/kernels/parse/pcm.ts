/** pcm_sample() (7.3.8.7): raw samples between two runs of the arithmetic decoder. */

import { decoderPosition, startDecoder } from "../../../common/kernels/cabac.ts";
import { BLOCK_PCM } from "../../layout/blocks.ts";
import { FAULT_DATA_CUT_SHORT, SYNTAX_PCM_CHROMA_DEPTH, SYNTAX_PCM_LUMA_DEPTH } from "../../layout/syntax.ts";
import { COEFFICIENT_LEVEL_SHIFT, FIELD_KIND_SHIFT, KIND_PCM } from "../../layout/transforms.ts";
import { depthOf, Picture, shiftXOf, shiftYOf } from "../current.ts";
import { MODE_DC } from "../modes.ts";
import { planeAndSize } from "../transform_fields.ts";
import { addBlock, addTransform, setMotion } from "./lists.ts";
import { Cu, Parser, Segment, syntaxValue } from "./state.ts";

/** Returns the address after the block, which always ends on a byte. */
function readBlock(data: usize, plane: i32, x: i32, y: i32, log2Size: i32): usize {
  const bits = syntaxValue(plane == 0 ? SYNTAX_PCM_LUMA_DEPTH : SYNTAX_PCM_CHROMA_DEPTH);
  const count = 1 << 2 * log2Size;
  const end = data + <usize> (count * bits >> 3);
  if (end > Segment.dataEnd) {
    Parser.fault = FAULT_DATA_CUT_SHORT;
    return Segment.dataEnd;
  }
  const first = Parser.nextCoefficient;
  for (let i = 0, position = 0; i < count; i++, position += bits) {
    const sample = (bswap<u32>(load<u32>(data + (position >> 3))) << (position & 7)) >> (32 - bits);
    store<i32>(first + (i << 2), sample << (depthOf(plane) - bits + COEFFICIENT_LEVEL_SHIFT) | i);
  }
  Parser.nextCoefficient += count << 2;
  addTransform(x, y, planeAndSize(plane, log2Size) | KIND_PCM << FIELD_KIND_SHIFT, 0, first);
  return end;
}

export function readPcm(): void {
  const size = 1 << Cu.log2Size;
  setMotion(addBlock(Cu.x, Cu.y, size, size, BLOCK_PCM), MODE_DC, 0, 0);
  let data = decoderPosition();
  for (let plane = 0; plane < Picture.planes; plane++) {
    const log2Size = Cu.log2Size - shiftXOf(plane);
    const top = Cu.y >> shiftYOf(plane), bottom = (Cu.y + size) >> shiftYOf(plane);
    for (let y = top; y < bottom; y += 1 << log2Size) {
      data = readBlock(data, plane, Cu.x >> shiftXOf(plane), y, log2Size);
    }
  }
  startDecoder(data, Segment.dataEnd);
}
