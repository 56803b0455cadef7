/** From a QP to the quantiser of a frame. */

import { AC_STEPS, DC_STEPS } from "../pictures/quantiser_tables.ts";
import { MAX_QP } from "./settings.ts";

const MAX_INDEX = 255;
/** Index 0 would switch the frame to lossless coding, which has other transforms and no deblocking. */
const MIN_INDEX = 1;
/** Coefficients are 8 times those of an orthonormal transform. */
const TRANSFORM_GAIN = 8;
/** Lambda over the squared step, as found by BD-rate on camera footage. */
const LAMBDA_FACTOR = 0.09;

export interface Quantiser {
  index: number;
  dcStep: number;
  acStep: number;
  /** The squared error that one bit is worth. */
  lambda: number;
}

/** As vpxenc maps its --cq-level: four indices a step, with the last two stretched to reach 255. */
function indexOfQp(qp: number): number {
  return qp === MAX_QP ? MAX_INDEX : qp === MAX_QP - 1 ? 249 : 4 * qp;
}

/** The quantiser whose AC step is nearest to `stepRatio` times that of the QP. */
export function quantiserFor(qp: number, stepRatio: number): Quantiser {
  const steps = AC_STEPS[0];
  const wanted = stepRatio * steps[indexOfQp(qp)];
  let index = MIN_INDEX;
  while (index < MAX_INDEX && steps[index] + steps[index + 1] < 2 * wanted) index++;
  const lambda = LAMBDA_FACTOR * (steps[index] / TRANSFORM_GAIN) ** 2;
  return { index, dcStep: DC_STEPS[0][index], acStep: steps[index], lambda };
}
