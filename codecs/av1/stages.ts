import { HYBRID_STAGES, type StageSpec } from "../common/stages.ts";

export const STAGES = [
  ...HYBRID_STAGES,
  { name: "cdef", role: "loop filter", summary: "apply the constrained directional enhancement filter" },
  { name: "restore", role: "loop filter", summary: "apply super-resolution and loop restoration" },
  { name: "grain", role: "post filter", summary: "add the film grain" },
] as const satisfies readonly StageSpec[];
