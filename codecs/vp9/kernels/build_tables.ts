import { buildAngleTables } from "./butterfly.ts";
import { buildContextTables } from "./contexts.ts";
import { buildThresholds } from "./edge_filter.ts";
import { buildByteTaps } from "./interpolate_bytes.ts";
import { buildScans } from "./scan.ts";

export function buildTables(): void {
  buildAngleTables();
  buildByteTaps();
  buildContextTables();
  buildScans();
  buildThresholds();
}
