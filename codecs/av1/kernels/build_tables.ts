/** Fills the module's computed tables. */

import { buildThresholds } from "../../common/kernels/edges/thresholds.ts";
import { buildAngleTables } from "./dit/butterfly.ts";
import { buildTapOffsets } from "./filter/cdef_filter.ts";
import { buildSpans } from "./lanes.ts";
import { buildDefaultCdfs } from "./parse/cdf_sets.ts";
import { buildLevelShares } from "./parse/levels.ts";
import { buildReciprocalDistances } from "./parse/motion_field.ts";
import { buildScans } from "./parse/scans.ts";
import { buildSymbolTables } from "./parse/symbols.ts";
import { buildOverlapWeights } from "./predict/blend.ts";
import { buildWedgeMasters } from "./predict/masks.ts";
import { buildTaps } from "./predict/taps.ts";
import { buildWarpFilters } from "./predict/warp.ts";

export function buildTables(): void {
  buildAngleTables();
  buildDefaultCdfs();
  buildLevelShares();
  buildOverlapWeights();
  buildReciprocalDistances();
  buildScans();
  buildSpans();
  buildSymbolTables();
  buildTapOffsets();
  buildTaps();
  buildThresholds();
  buildWarpFilters();
  buildWedgeMasters();
}
