/** Control data that stands in for a coding tree unit that is lost or damaged. */

import { PICTURE_REFERENCE_COUNT } from "../../../common/kernels/descriptors.ts";
import { word } from "../../../common/kernels/words.ts";
import { UNIT_INTRA } from "../../layout/blocks.ts";
import { FIELD_MODE_SHIFT, FLAG_INTRA, NEIGHBOURS_LEFT_SHIFT } from "../../layout/transforms.ts";
import { Picture, shiftXOf, shiftYOf } from "../current.ts";
import { MODE_DC } from "../modes.ts";
import { planeAndSize } from "../transform_fields.ts";
import { addBlock, addTransform, setMotion } from "./lists.ts";
import { Cu, Parser } from "./state.ts";

const FIRST_REFERENCE = 1;

/** Spreads the samples above and to the left over an area of one plane. */
function addDcBlocks(plane: i32, left: i32, top: i32, width: i32, height: i32): void {
  const log2Size = min(5, ctz(width | height));
  const flags = planeAndSize(plane, log2Size) | FLAG_INTRA | MODE_DC << FIELD_MODE_SHIFT;
  const beside = (1 << (1 << (log2Size - 2))) - 1;
  for (let y = top; y < top + height; y += 1 << log2Size) {
    for (let x = left; x < left + width; x += 1 << log2Size) {
      addTransform(x, y, flags, (y ? beside : 0) | (x ? beside : 0) << NEIGHBOURS_LEFT_SHIFT, Parser.nextCoefficient);
    }
  }
}

/** Repeats the first reference picture, or in a picture without one fills the area from its surroundings. */
export function concealCtu(x: i32, y: i32): void {
  const size = 1 << Picture.log2CtuSize;
  const width = min(size, Picture.width - x), height = min(size, Picture.height - y);
  const isIntra = word(Picture.descriptor, PICTURE_REFERENCE_COUNT) == 0;
  Cu.log2Size = Picture.log2CtuSize;
  Cu.unitFlags = isIntra ? UNIT_INTRA : 0;
  setMotion(addBlock(x, y, width, height, 0), isIntra ? MODE_DC : 0, 0, isIntra ? 0 : FIRST_REFERENCE);
  for (let plane = 0; isIntra && plane < Picture.planes; plane++) {
    const shiftX = shiftXOf(plane), shiftY = shiftYOf(plane);
    addDcBlocks(plane, x >> shiftX, y >> shiftY, width >> shiftX, height >> shiftY);
  }
}
