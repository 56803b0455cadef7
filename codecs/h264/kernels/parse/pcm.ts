/** The samples of an I_PCM macroblock, which become the coefficients of a lossless one. */

import { decoderPosition, startDecoder } from "../../../common/kernels/cabac.ts";
import { LEVEL_SHIFT, PLACE_BLOCK_SHIFT, PLACE_PLANE_SHIFT } from "../../layout/coefficients.ts";
import { FAULT_CUT_SHORT } from "../../layout/syntax.ts";
import { Picture, planeDepth } from "../picture.ts";
import { Bits, ranPastBits, readBits } from "./bits.ts";
import { fail, Output, Slice } from "./state.ts";

function readPlane(plane: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) {
    if (ranPastBits()) {
      fail(FAULT_CUT_SHORT);
      return;
    }
    for (let x = 0; x < width; x++) {
      const place = plane << PLACE_PLANE_SHIFT | ((y >> 3) * 2 + (x >> 3)) << PLACE_BLOCK_SHIFT | (x & 7) << 3 |
        (y & 7);
      store<i32>(Output.coefficient, readBits(planeDepth(plane)) << LEVEL_SHIFT | place);
      Output.coefficient += 4;
    }
  }
}

/** Starts the arithmetic decoder at `Bits.position`. */
export function startArithmeticDecoder(): void {
  startDecoder(Bits.data + (Bits.position >> 3), Bits.data + (Bits.end >> 3) + 1);
}

export function readPcmSamples(): void {
  Bits.position = Slice.isCabac ? <u32> (decoderPosition() - Bits.data) << 3 : (Bits.position + 7) & ~7;
  for (let plane = 0; plane < Picture.fullPlanes; plane++) readPlane(plane, 16, 16);
  readPlane(1, 8, Picture.chromaRows);
  readPlane(2, 8, Picture.chromaRows);
  if (Slice.isCabac) startArithmeticDecoder();
}
