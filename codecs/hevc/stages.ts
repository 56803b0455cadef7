import { HYBRID_STAGES, type StageSpec } from "../common/stages.ts";

export const STAGES = [
  ...HYBRID_STAGES,
  { name: "sao", role: "loop filter", summary: "apply the sample adaptive offset" },
] as const satisfies readonly StageSpec[];
