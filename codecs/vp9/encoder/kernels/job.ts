/** The frame being coded. A cost is a squared error plus `lambda` times a number of bits. */

import { word, wordAt } from "../../../common/kernels/words.ts";
import { DEFAULT_PROBABILITIES } from "../../kernels/tables/probabilities.ts";
import {
  JOB_AC_STEP,
  JOB_DC_STEP,
  JOB_FRAME,
  JOB_HIGH_PRECISION,
  JOB_LAMBDA,
  JOB_PICTURE,
  JOB_PREVIOUS_CARRY,
  JOB_RECORDS,
  JOB_REFERENCES,
  JOB_SIGN_BIAS,
  JOB_SOURCE,
} from "./layout.ts";

/** The cost of what cannot be coded, or of what was given up because it could not win. */
export const TOO_COSTLY: f32 = 1e30;
const ESTIMATE_SCALE: f32 = 1.5;

export let picture: usize = 0;
export let source: usize = 0;
export let frame: usize = 0;
export let records: usize = 0;
/** The probabilities that the frame starts from. */
export let savedProbabilities: usize = 0;
export let isKeyFrame = false;
export let usableReferences = 0;
export let signBias = 0;
export let highPrecision = false;
export let dcStep = 0;
export let acStep = 0;
export let lambda: f32 = 0;
/** The Hadamard error that one bit is worth, in the estimates that decide what is tried in full. */
export let estimateLambda: f32 = 0;

export function useJob(job: usize): void {
  const previous = <usize> word(job, JOB_PREVIOUS_CARRY);
  picture = <usize> word(job, JOB_PICTURE);
  source = <usize> word(job, JOB_SOURCE);
  frame = <usize> word(job, JOB_FRAME);
  records = <usize> word(job, JOB_RECORDS);
  isKeyFrame = previous == 0;
  savedProbabilities = isKeyFrame ? DEFAULT_PROBABILITIES : previous;
  usableReferences = word(job, JOB_REFERENCES);
  signBias = word(job, JOB_SIGN_BIAS);
  highPrecision = word(job, JOB_HIGH_PRECISION) != 0;
  dcStep = word(job, JOB_DC_STEP);
  acStep = word(job, JOB_AC_STEP);
  lambda = load<f32>(wordAt(job, JOB_LAMBDA));
  estimateLambda = ESTIMATE_SCALE * sqrt(lambda);
}
