import { buildAngleTables } from "./dit/butterfly.ts";
import { buildContextTables } from "./parse/contexts.ts";
import { buildThresholds } from "../../common/kernels/edges/thresholds.ts";
import { buildByteTaps } from "./predict/interpolate_bytes.ts";
import { buildScans } from "./parse/scan.ts";
import { buildTokenContexts } from "./parse/token_contexts.ts";

export function buildTables(): void {
  buildAngleTables();
  buildByteTaps();
  buildContextTables();
  buildScans();
  buildTokenContexts();
  buildThresholds();
}
