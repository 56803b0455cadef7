/** The passes of the two stages between parsing and filtering, for kernels that are named as is usual here. */

import { type PictureHeader, RESIDUAL_SECTION } from "./codec.ts";
import { inOrder, type Job, type Pass, type PassContext, type PassPlanner } from "./passes.ts";

/**
 * Where both stages run, `reconstruct` does their work in one pass, with the residual in scratch memory. Otherwise
 * `dit` writes the residual section, and sets its size after the last band; `predict` adds it to the prediction.
 *
 * @param residualCapacity The most bytes that `dit` can write for a picture.
 */
export function reconstructionPasses(
  residualCapacity: (header: PictureHeader) => number,
  predictionJobs: (context: PassContext) => Job[],
): Record<"dit" | "predict", PassPlanner> {
  return {
    dit(context: PassContext): Pass[] {
      if (context.stages.includes("predict")) return [];
      const reserves = { [RESIDUAL_SECTION]: residualCapacity(context.header) };
      return [{ kernel: "dit", jobs: inOrder(context), reserves }];
    },
    predict(context: PassContext): Pass[] {
      const kernel = context.stages.includes("dit") ? "reconstruct" : "predict";
      return [{ kernel, jobs: predictionJobs(context), readsReferences: true }];
    },
  };
}
