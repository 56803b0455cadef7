// Intra prediction (VP9 specification, section 8.5.1), with the residual added. A workgroup takes a range of records
// one after another. Argument 0 is where the ranges are in `work`, argument 1 where the records' indices are.

const LANES = 32;
const CORNER = 32;

// The block's neighbours: up the left side, through the corner, along the top and on past it.
var<workgroup> border: array<i32, CORNER + 1 + 64>;

// `index` is 0 at the corner, negative down the left side and positive along the top.
fn neighbour(block: Transform, plane: Plane, index: i32) -> i32 {
  let has = bit_field(block.kind, KIND_NEIGHBOURS, 3);
  let middle = 1i << (picture.luma_depth - 1);
  if index >= 0 && (has & HAS_ABOVE) == 0 { return middle - 1; }
  if index <= 0 && (has & HAS_LEFT) == 0 { return middle + 1; }
  let known = select(block.side, 8, block.side == 4 && (has & HAS_ABOVE_RIGHT) != 0);
  let place = block.corner - 1 + vec2i(clamp(index, 0, known), max(-index, 0));
  return load_sample(plane, min(place.x, plane.width - 1), min(place.y, plane.height - 1));
}

fn border_at(index: i32, side: i32) -> i32 {
  return border[CORNER + clamp(index, -side, 2 * side)];
}

fn mean_of_border(block: Transform) -> i32 {
  let has = bit_field(block.kind, KIND_NEIGHBOURS, 3);
  let used = vec2i(has & HAS_LEFT, (has & HAS_ABOVE) / HAS_ABOVE);
  var sum = 0;
  for (var index = 1; index <= block.side; index++) {
    sum += dot(used, vec2i(border[CORNER - index], border[CORNER + index]));
  }
  let count = (used.x + used.y) * block.side;
  return select((sum + count / 2) / max(count, 1), 1i << (picture.luma_depth - 1), count == 0);
}

// Where a directional mode reads the border for a sample, in halves: an even position stands for three neighbours
// weighted 1, 2, 1, and an odd one for the two around it.
fn border_position(mode: i32, x: i32, y: i32) -> i32 {
  switch mode {
    case D45_PRED: { return 2 * (x + y + 2); }
    case D63_PRED: { return 2 * x + y + 3; }
    case D135_PRED: { return 2 * (x - y); }
    case D117_PRED: { return (2 * x - y + 1) * select(1, 2, 2 * x - y < -1); }
    case D153_PRED: { return (x - 2 * y - 1) * select(1, 2, x - 2 * y > 1); }
    default: { return -3 - 2 * y - x; }
  }
}

fn predict_sample(mode: i32, side: i32, x: i32, y: i32) -> i32 {
  if mode == V_PRED || mode == H_PRED || mode == TM_PRED {
    let above = border[CORNER + 1 + x];
    let left = border[CORNER - 1 - y];
    return select(select(above, left, mode == H_PRED), clip_sample(above + left - border[CORNER], picture.luma_depth), mode == TM_PRED);
  }
  let position = border_position(mode, x, y);
  let centre = border_at(position >> 1, side);
  let after = border_at((position >> 1) + 1, side);
  // The last sample of D45 is the last neighbour itself.
  if position == 4 * side { return centre; }
  if (position & 1) == 1 { return (centre + after + 1) >> 1; }
  return (border_at((position >> 1) - 1, side) + 2 * centre + after + 2) >> 2;
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) local_index: u32) {
  let lane = i32(local_index);
  let range = argument(0) + 2 * group_index(workgroup_id);
  for (var at = work[range]; at < work[range + 1]; at++) {
    let block = transform_at(work[at]);
    let plane = picture.plane[block.plane];
    let mode = bit_field(block.kind, KIND_MODE, 4);
    for (var index = lane - block.side; index <= 2 * block.side; index += LANES) {
      border[CORNER + index] = neighbour(block, plane, index);
    }
    workgroupBarrier();
    var mean = 0;
    if mode == DC_PRED { mean = mean_of_border(block); }
    for (var first = 4 * lane; first < block.side * block.side; first += 4 * LANES) {
      let x = first & (block.side - 1);
      let y = first >> u32(block.size + 2);
      var quad = vec4i(mean);
      for (var column = 0; column < 4 && mode != DC_PRED; column++) {
        quad = vec4i(quad.yzw, predict_sample(mode, block.side, x + column, y));
      }
      if block.count > 0 { quad = clip_quad(quad + residual_quad(block, x, y), picture.luma_depth); }
      store_quad(plane, block.corner.x + x, block.corner.y + y, quad);
    }
    storageBarrier();
    workgroupBarrier();
  }
}
