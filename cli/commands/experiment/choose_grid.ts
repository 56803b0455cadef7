/** From the options of `experiment` to its grid. */

import type { BdMethod } from "../../../analysis/bdrate/interpolation.ts";
import * as g from "../../../analysis/experiment/grid.ts";
import { parseCommands } from "../../../analysis/experiment/other_encoders.ts";
import { MAX_QP, type Structure } from "../../../codecs/vp9/encoder/settings.ts";
import { FILTERS, SINGLE_CHANGES } from "../../../codecs/vp9/headers/loop_filters.ts";
import { PelpipeError } from "../../../runtime/errors.ts";
import { readSmallFile } from "../../io/small_file.ts";

export interface GridFlags {
  structure?: Structure[];
  qp?: g.QpRange[];
  filter?: string[];
  encoders?: string;
  anchor?: string;
  replicates: number;
  method: BdMethod;
  report: boolean;
}

const ABLATION = "ablation";

function usage(message: string): PelpipeError {
  return new PelpipeError("usage", message);
}

/** The anchor comes first, if there is to be a report. */
function chooseFilters(flags: GridFlags, encoders: string[] | undefined): string[] {
  const known = encoders ?? g.EXPERIMENT_FILTERS, { anchor = encoders?.[0] ?? g.DEFAULT_ANCHOR } = flags;
  const wanted = (flags.filter ?? encoders ?? FILTERS)
    .flatMap((name): readonly string[] => name === ABLATION && !encoders ? SINGLE_CHANGES : [name]);
  const unknown = [...wanted, anchor].find((name) => !known.includes(name));
  if (unknown !== undefined) throw usage(`${JSON.stringify(unknown)} is none of ${known.join(", ")}`);
  const filters = known.filter((name) => wanted.includes(name));
  if (!flags.report) return filters;
  const tested = filters.filter((name) => name !== anchor);
  if (tested.length === 0) {
    throw usage(`--${encoders ? "encoders" : "filter"} must name something to measure against ${anchor}`);
  }
  if (!encoders && tested.includes(g.NULL_FILTER) && anchor !== g.DEFAULT_ANCHOR) {
    throw usage(`${g.NULL_FILTER} is ${g.DEFAULT_ANCHOR} again, so it needs that anchor`);
  }
  return [anchor, ...tested];
}

export async function chooseGrid(flags: GridFlags): Promise<g.Grid> {
  const { structure = [...g.PAPER_STRUCTURES], qp: ranges = [...g.PAPER_RANGES], replicates, method } = flags;
  const needed = method === "cubic" ? 4 : 2;
  if (flags.report && ranges.some(({ qps }) => qps.length < needed)) {
    throw usage(`a ${method} curve needs ${needed} QPs or more, as in --qp 32,37,42,47`);
  }
  if (flags.encoders === undefined) {
    if (ranges.some(({ qps }) => qps.at(-1)! > MAX_QP)) throw usage(`a QP of pelpipe's encoder is at most ${MAX_QP}`);
    return { structures: structure, ranges, filters: chooseFilters(flags, undefined), replicates };
  }
  const all = await readSmallFile(flags.encoders, (bytes) => parseCommands(new TextDecoder().decode(bytes)));
  const filters = chooseFilters(flags, Object.keys(all));
  const commands = Object.fromEntries(filters.map((name) => [name, all[name]]));
  return { structures: [g.OWN_STRUCTURE], ranges, filters, replicates, commands };
}
