// Intra prediction (section 7.11.2). A workgroup takes a run of records of one plane of an area, in order, and shares
// each record's quads out among its lanes. Argument 0 says where in `work` the runs are.

// What all quads of a block have in common.
struct Summary {
  mean_of_edges: i32,
  mean_of_luma: i32,
  wedge: Wedge,
}

fn has_wedge(intra: Intra) -> bool {
  return has_flag(intra, INTRA_BLENDS) && intra.detail != 0;
}

fn summary_of(intra: Intra) -> Summary {
  var summary: Summary;
  if intra.mode == DC_PRED || intra.mode == CFL_PRED { summary.mean_of_edges = mean_of_edges(intra); }
  if intra.mode == CFL_PRED { summary.mean_of_luma = mean_of_luma(intra.block); }
  if has_wedge(intra) { summary.wedge = wedge_of(intra.block.size << plane_shift(intra.block.plane), intra.detail - 1); }
  return summary;
}

fn predicted_quad(intra: Intra, summary: Summary, quad: i32) -> vec4i {
  let at = quad_place(intra.block, quad);
  switch intra.mode {
    case DC_PRED: { return vec4i(summary.mean_of_edges); }
    case SMOOTH_PRED, SMOOTH_V_PRED, SMOOTH_H_PRED: { return smooth_quad(intra, at); }
    case PAETH_PRED: { return paeth_quad(at); }
    case CFL_PRED: {
      let detail = round_signed(intra.parameter * (luma_under(intra, at) - summary.mean_of_luma), 6);
      return clip_quad(summary.mean_of_edges + detail, picture.luma_depth);
    }
    case RECURSIVE_PRED: { return recursive[recursive_index(at)]; }
    case PALETTE_PRED: { return palette_quad(intra, quad); }
    case NOT_INTRA: { return present_quad(intra.block, quad); }
    default: { return directional_quad(intra, at); }
  }
}

// The intra prediction's weights in an interintra block (section 7.11.3.13).
fn intra_weights(intra: Intra, wedge: Wedge, at: vec2i) -> vec4i {
  if has_wedge(intra) { return wedge_quad(wedge, at, plane_shift(intra.block.plane)); }
  if intra.mode == DC_PRED { return vec4i(32); }
  var distances = at.x + COLUMNS;
  if intra.mode != H_PRED { distances = select(min(distances, vec4i(at.y)), vec4i(at.y), intra.mode == V_PRED); }
  let entries = distances * 128 / max(intra.block.size.x, intra.block.size.y);
  var weights: vec4i;
  for (var i = 0; i < 4; i++) { weights[i] = table_u8(TABLE_INTERINTRA_WEIGHTS, entries[i]); }
  return weights;
}

fn write_block(intra: Intra, lane: i32) {
  let summary = summary_of(intra);
  for (var quad = lane; quad < quad_count(intra.block); quad += BATCH_LANES) {
    var samples = predicted_quad(intra, summary, quad);
    if has_flag(intra, INTRA_BLENDS) {
      let weights = intra_weights(intra, summary.wedge, quad_place(intra.block, quad));
      samples = mixed(samples, present_quad(intra.block, quad), weights, 0);
    }
    reconstruct(intra.block, quad, samples);
  }
}

@compute @workgroup_size(BATCH_LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane_index: u32) {
  let lane = i32(lane_index);
  let run = argument(0) + 2 * group_index(workgroup_id);
  for (var item = work[run]; item < work[run + 1]; item++) {
    let intra = intra_at(work[item]);
    if intra.mode < PALETTE_PRED { gather_edges(intra, lane); }
    if intra.mode == CFL_PRED { sum_luma(intra, lane); }
    workgroupBarrier();
    if is_directional(intra.mode) { smooth_edges(intra, lane); }
    // Recursive prediction is a wavefront, with a lane for each row of cells.
    let cells = intra.block.size / vec2i(4, 2);
    for (var front = 0; front < select(1, cells.x + cells.y - 1, intra.mode == RECURSIVE_PRED); front++) {
      let cell = vec2i(front - lane, lane);
      if intra.mode == RECURSIVE_PRED && cell.x >= 0 && all(cell < cells) { predict_cell(intra, cell * vec2i(4, 2)); }
      workgroupBarrier();
    }
    if lane < quad_count(intra.block) { write_block(intra, lane); }
    storageBarrier();
    workgroupBarrier();
  }
}
