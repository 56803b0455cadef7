/** The `dit` stage: fills the residual section. */

import { section, sectionBytes, setSectionBytes } from "../../../common/kernels/picture.ts";
import { word } from "../../../common/kernels/words.ts";
import { CTU_FIRST_TRANSFORM, CTU_TRANSFORM_COUNT } from "../../layout/ctus.ts";
import { SECTION_RESIDUAL, SECTION_TRANSFORMS } from "../../layout/sections.ts";
import { KIND_NONE, TRANSFORM_FLAGS, TRANSFORM_RESIDUAL } from "../../layout/transforms.ts";
import { ctuAt, Picture, selectPicture } from "../current.ts";
import { crossScaleOf, kindOf, lumaBefore, residualArea, TRANSFORM_BYTES, transformAt } from "../transform_fields.ts";
import { computeResidual } from "./residual.ts";

/** Where a transform block's residual lies in the section. @inline */
export function residualOf(transform: usize): usize {
  return section(Picture.descriptor, SECTION_RESIDUAL) + (<usize> word(transform, TRANSFORM_RESIDUAL) << 1);
}

function residualBytes(): i32 {
  const listBytes = sectionBytes(Picture.descriptor, SECTION_TRANSFORMS);
  if (listBytes == 0) return 0;
  const last = transformAt(0) + listBytes - TRANSFORM_BYTES;
  return 2 * (word(last, TRANSFORM_RESIDUAL) + residualArea(word(last, TRANSFORM_FLAGS)));
}

export function dit(picture: usize, _frame: usize, band: i32): void {
  selectPicture(picture);
  for (let column = 0; column < Picture.widthInCtus; column++) {
    const ctu = ctuAt(column, band);
    let transform = transformAt(word(ctu, CTU_FIRST_TRANSFORM));
    for (let left = word(ctu, CTU_TRANSFORM_COUNT); left > 0; left--, transform += TRANSFORM_BYTES) {
      const flags = word(transform, TRANSFORM_FLAGS);
      if (kindOf(flags) == KIND_NONE) continue;
      computeResidual(residualOf(transform), transform, crossScaleOf(flags) ? residualOf(lumaBefore(transform)) : 0);
    }
  }
  if (band == Picture.heightInCtus - 1) setSectionBytes(picture, SECTION_RESIDUAL, residualBytes());
}
