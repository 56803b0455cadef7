/** How a codec declares its stages. The engine, the wire and the command line know a stage by its role alone. */

/**
 * - `entropy` takes coded pictures and gives control data. It comes first, and runs on the CPU only.
 * - `transform` turns sections into other sections.
 * - `prediction` reads reference frames and gives the first samples.
 * - `loop filter` changes samples, and later pictures predict from the result.
 * - `post filter` changes samples for output alone.
 */
export type StageRole = "entropy" | "transform" | "prediction" | "loop filter" | "post filter";

export interface StageSpec<Name extends string = string> {
  readonly name: Name;
  readonly role: StageRole;
  /** For the help: what it does, as an order. */
  readonly summary: string;
  /** The option that chooses among its variants. */
  readonly choice?: "filter" | "mcKernel";
}

/** What every block-based hybrid codec does, in order. A codec's further filters follow. */
export const HYBRID_STAGES = [
  { name: "parse", role: "entropy", summary: "read the container and undo the entropy coding" },
  { name: "dit", role: "transform", summary: "dequantise and inverse-transform the coefficients" },
  { name: "predict", role: "prediction", summary: "predict each block and add its residual", choice: "mcKernel" },
  { name: "deblock", role: "loop filter", summary: "apply the deblocking filter", choice: "filter" },
] as const satisfies readonly StageSpec[];

/** A filter may be left out of a pipe. */
export function isFilter({ role }: StageSpec): boolean {
  return role === "loop filter" || role === "post filter";
}

/** Whether pictures have samples after the stage. */
export function givesSamples(stage: StageSpec): boolean {
  return stage.role === "prediction" || isFilter(stage);
}
