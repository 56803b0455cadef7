import { isFilter } from "../../codecs/common/stages.ts";
import { pipeStages, type Stage } from "../../codecs/mod.ts";

const AREAS = ["qp", "residual", "sao", "cdef", "restoration"] as const;
const LINES = ["partitions", "edges", "motion"] as const;

export type ChangeOverlayName = `${Stage}-change`;
export type FixedOverlayName = typeof AREAS[number] | typeof LINES[number];
export type OverlayName = FixedOverlayName | ChangeOverlayName;

/** The stage whose parameters an overlay shows, for those that not every codec has. */
export const OVERLAY_STAGES: Partial<Record<OverlayName, Stage>> = { sao: "sao", cdef: "cdef", restoration: "restore" };

/** In the order in which they are drawn. Each filter has one for what it changed. */
export const OVERLAY_NAMES: readonly OverlayName[] = [
  ...AREAS,
  ...pipeStages().filter(isFilter).map(({ name }): ChangeOverlayName => `${name}-change`),
  ...LINES,
];
