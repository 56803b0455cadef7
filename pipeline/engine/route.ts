/** Where in a run's stages the reference frame branches off from the output. */

import type { Codec, PictureHeader } from "../../codecs/common/codec.ts";
import type { StageSpec } from "../../codecs/common/stages.ts";
import { unsupported } from "../../runtime/errors.ts";
import { NO_FILTER, ownStages, type Plan } from "./plan.ts";

/** Stages in a row, and the deblocking filter that they use, as an index of `Codec.filters`. */
export interface Branch {
  stages: StageSpec[];
  filter: number;
}

export interface Route extends Branch {
  /** Set if the run predicts: `loop` turns the picture as it is after the stage `forkAfter` into the reference. */
  reference?: { forkAfter: StageSpec; loop: Branch };
}

/** @param forksEarly If the reference needs filters of its own, it gets all of them rather than share the first. */
export function routeFor(codec: Codec, plan: Plan, header: PictureHeader, forksEarly = false): Route {
  const loopFilter = codec.filters.indexOf(header.loopFilter ?? codec.filters[0]);
  if (loopFilter < 0) throw unsupported(`the loop filter ${JSON.stringify(header.loopFilter)}`);
  const filter = plan.filter === undefined ? loopFilter : codec.filters.indexOf(plan.filter);
  const stages: StageSpec[] = ownStages(codec, plan.stages).filter(({ choice }) =>
    choice !== "filter" || plan.filter !== NO_FILTER
  );
  const prediction = stages.find(({ role }) => role === "prediction");
  if (!prediction) return { stages, filter };

  const loop = codec.stages.filter(({ role }) => role === "loop filter");
  const firstOwn = loop.findIndex((stage) =>
    !stages.includes(stage) || (stage.choice === "filter" && filter !== loopFilter)
  );
  const shared = firstOwn < 0 ? loop.length : forksEarly ? 0 : firstOwn;
  const forkAfter = loop[shared - 1] ?? prediction;
  return { stages, filter, reference: { forkAfter, loop: { stages: loop.slice(shared), filter: loopFilter } } };
}
