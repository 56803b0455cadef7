// One step of the intra wavefront (8.4.4.2.4 to 8.4.4.2.6). A workgroup takes a job through its rounds. In each, a team
// of lanes gathers a block's edges, smooths them, and predicts and reconstructs the block a quad to a lane.

const LANES = ROUND_SLOTS * SLOT_LANES;

fn edge(block: IntraBlock, place: i32) -> i32 {
  return edges[block.corner + place];
}

fn edge_quad(block: IntraBlock, places: vec4i) -> vec4i {
  return vec4i(edge(block, places.x), edge(block, places.y), edge(block, places.z), edge(block, places.w));
}

fn has_boundary_filters(block: IntraBlock) -> bool {
  return block.plane == 0 && block.size < 32;
}

fn predict_planar(block: IntraBlock, x: vec4i, y: i32) -> vec4i {
  let size = block.size;
  let across = (size - 1 - x) * edge(block, -1 - y) + (x + 1) * edge(block, size + 1);
  let down = (size - 1 - y) * edge_quad(block, x + 1) + (y + 1) * edge(block, -1 - size);
  return (across + down + size) >> vec4u(block.log2_size + 1);
}

fn mean_of_edges(block: IntraBlock) -> i32 {
  var sum = block.size;
  for (var place = 1; place <= block.size; place++) { sum += edge(block, place) + edge(block, -place); }
  return sum >> (block.log2_size + 1);
}

fn predict_dc(block: IntraBlock, mean: i32, x: vec4i, y: i32) -> vec4i {
  if !has_boundary_filters(block) { return vec4i(mean); }
  // On the first row and column, the adjacent edge sample replaces one of four shares of the mean.
  var sums = vec4i(4 * mean + 2);
  if y == 0 { sums += edge_quad(block, x + 1) - mean; }
  if x.x == 0 { sums.x += edge(block, -1 - y) - mean; }
  return sums >> vec4u(2);
}

// ref[] of the standard. `side` is 1 if the row above is the main one, -1 if the left column is.
fn projected_edges(block: IntraBlock, side: i32, inverse: i32, index: vec4i) -> vec4i {
  let places = select(index, -((index * inverse + 128) >> vec4u(8)), index < vec4i(0));
  return edge_quad(block, side * min(places, vec4i(2 * block.size)));
}

fn predict_angular(block: IntraBlock, x: vec4i, y: i32) -> vec4i {
  let is_vertical = block.mode >= MODE_DIAGONAL;
  let side = select(-1, 1, is_vertical);
  let along = select(vec4i(y), x, is_vertical);
  let away = select(x, vec4i(y), is_vertical);
  let angle = intra_angle(block.mode);
  let inverse = inverse_angle(block.mode);
  let travel = (away + 1) * angle;
  let index = along + (travel >> vec4u(5)) + 1;
  let fraction = travel & vec4i(31);
  let near = projected_edges(block, side, inverse, index);
  let far = projected_edges(block, side, inverse, index + 1);
  var quad = ((32 - fraction) * near + fraction * far + 16) >> vec4u(5);
  if angle == 0 && along.x == 0 && has_boundary_filters(block) && (block.flags & FLAG_NO_BOUNDARY_FILTER) == 0 {
    let gradient = (edge_quad(block, -side * (away + 1)) - edge(block, 0)) >> vec4u(1);
    quad = select(quad, clip_quad(quad + gradient, picture.luma_depth), along == vec4i(0));
  }
  return quad;
}

fn reconstruct(block: IntraBlock) {
  let plane = picture.plane[block.plane];
  let quads = block.size * block.size / 4;
  var mean = 0;
  if block.mode == MODE_DC { mean = mean_of_edges(block); }
  for (var index = block.rank; index < quads; index += block.team_size) {
    let at = quad_position(index, block.log2_size);
    let x = at.x + vec4i(0, 1, 2, 3);
    var quad: vec4i;
    if block.mode == MODE_PLANAR {
      quad = predict_planar(block, x, at.y);
    } else if block.mode == MODE_DC {
      quad = predict_dc(block, mean, x, at.y);
    } else {
      quad = predict_angular(block, x, at.y);
    }
    if kind_of(block.flags) != KIND_NONE { quad += load_residual(residual_index(block.transform, index)); }
    store_quad(plane, block.origin.x + at.x, block.origin.y + at.y, clip_quad(quad, bit_depth(block.plane)));
  }
}

// For an empty slot, `transform` is -1 and the rest means nothing.
fn block_of_lane(round_at: i32, lane: i32) -> IntraBlock {
  let slot = lane / SLOT_LANES;
  let entry = round_at + slot * SLOT_WORDS;
  var block: IntraBlock;
  block.transform = work[entry + SLOT_TRANSFORM];
  block.neighbours = work[entry + SLOT_NEIGHBOURS];
  block.flags = transform_word(max(block.transform, 0), TRANSFORM_FLAGS);
  block.origin = unpack_halves(transform_word(max(block.transform, 0), TRANSFORM_POSITION));
  block.plane = plane_of(block.flags);
  block.log2_size = 2 + u32(bit_field(block.flags, FIELD_SIZE_SHIFT, FIELD_SIZE_BITS));
  block.size = 1i << block.log2_size;
  block.mode = bit_field(block.flags, FIELD_MODE_SHIFT, FIELD_MODE_BITS);
  let takes_all_lanes = block.size > LARGEST_SLOT_BLOCK;
  block.corner = select(slot * SLOT_EDGE_SAMPLES, 0, takes_all_lanes) + 2 * block.size;
  block.team_size = select(SLOT_LANES, LANES, takes_all_lanes);
  block.rank = lane & (block.team_size - 1);
  return block;
}

// Argument 0 says where in `work` the jobs of the step are.
@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let job = argument(0) + group_index(workgroup_id) * JOB_WORDS;
  for (var turn = 0; turn < work[job + JOB_ROUNDS]; turn++) {
    let block = block_of_lane(work[job + JOB_FIRST_ROUND] + turn * ROUND_SLOTS * SLOT_WORDS, i32(lane));
    if block.transform >= 0 { gather_edges(block); }
    workgroupBarrier();
    if block.transform >= 0 { smooth_edges(block); }
    workgroupBarrier();
    if block.transform >= 0 { reconstruct(block); }
    storageBarrier();
  }
}
