/** Measures of picture quality and of coding efficiency. */

export { type BdOptions, bdRate, type BdResult, type RatePoint } from "./bdrate/bdrate.ts";
export {
  compareFrames,
  type CompareOptions,
  type Comparison,
  type FrameScores,
  type PlaneScores,
  type SampleDifference,
} from "./metrics/compare.ts";
export type { PerceptualMetric, PerceptualScores } from "./metrics/names.ts";
