// Intra_4x4 and Intra_8x8 (8.3.1.2, 8.3.2.2), block after block with a lane for each sample.
//
// A block's neighbours are put in one line: the corner at place 0, the left column from -1 down, the top row from 1 up.

const LINE_CORNER = 8;

var<workgroup> line: array<i32, LINE_CORNER + 17>;

struct Block {
  origin: vec2i,
  size: i32,
  // Above, and on the left.
  has_sides: vec2<bool>,
  has_corner: bool,
  has_top_right: bool,
}

// The place in decoding order of the 4x4 block at a sample.
fn decoding_order(sample: vec2i) -> i32 {
  return (sample.y & 8) | ((sample.x & 8) >> 1) | ((sample.y & 4) >> 1) | ((sample.x & 4) >> 2);
}

fn block_at(macroblock: Macroblock, order: i32, size: i32) -> Block {
  let origin = vec2i(((order & 4) << 1) | ((order & 1) << 2), (order & 8) | ((order & 2) << 1));
  let has_top = origin.y > 0 || has(macroblock, HAS_TOP);
  let has_left = origin.x > 0 || has_neighbour(macroblock, vec2i(16), vec2i(-1, origin.y));
  var has_corner = all(origin > vec2i(0)) || has_neighbour(macroblock, vec2i(16), origin - 1);
  if all(origin == vec2i(0, 8)) { has_corner = has(macroblock, HAS_MIDDLE_LEFT); }
  let top_right = origin + vec2i(size, -1);
  let is_decoded = top_right.x < 16 && decoding_order(top_right) < order;
  let has_top_right = select(is_decoded, has_neighbour(macroblock, vec2i(16), top_right), origin.y == 0);
  return Block(origin, size, vec2(has_top, has_left), has_corner, has_top_right);
}

// A neighbour, or the nearest one where the line ends.
fn neighbour_at(block: Block, place: i32) -> i32 {
  let nearest = clamp(place, -block.size, select(block.size, 2 * block.size, block.has_top_right));
  return tile_at(block.origin.x - 1 + max(nearest, 0), block.origin.y - 1 + max(-nearest, 0));
}

// 8x8 blocks predict from filtered neighbours (8.3.2.2.1).
fn prepared_neighbour(block: Block, place: i32) -> i32 {
  let own = neighbour_at(block, place);
  if !block.has_corner && place == 0 { return 0; }
  if block.size == 4 { return own; }
  let sides = vec2i(neighbour_at(block, place - 1), neighbour_at(block, place + 1));
  let usable = select(sides, vec2i(own), vec2(!block.has_corner) & (vec2i(place) == vec2i(1, -1)));
  return (usable.x + 2 * own + usable.y + 2) >> 2;
}

fn line_at(block: Block, place: i32) -> i32 {
  return line[LINE_CORNER + clamp(place, -block.size, 2 * block.size)];
}

// Where on the line a directional mode takes a sample from, in half places.
fn source_of(mode: i32, x: i32, y: i32) -> i32 {
  switch mode {
    case MODE_VERTICAL: { return 2 + 2 * x; }
    case MODE_HORIZONTAL: { return -2 - 2 * y; }
    case MODE_DIAGONAL_DOWN_LEFT: { return 4 + 2 * (x + y); }
    case MODE_DIAGONAL_DOWN_RIGHT: { return 2 * (x - y); }
    case MODE_VERTICAL_RIGHT: { return (2 * x - y + 1) * select(1, 2, 2 * x < y); }
    case MODE_HORIZONTAL_DOWN: { return (x - 2 * y - 1) * select(1, 2, 2 * y < x); }
    case MODE_VERTICAL_LEFT: { return 3 + 2 * x + y; }
    default: { return -3 - 2 * y - x; }
  }
}

fn predict_sample(block: Block, mode: i32, sample: vec2i, depth: u32) -> i32 {
  if mode == MODE_DC {
    var sums: vec2i;
    for (var i = 1; i <= block.size; i++) { sums += vec2i(line[LINE_CORNER + i], line[LINE_CORNER - i]); }
    return mean_of(sums, block.has_sides, block.size, depth);
  }
  let half_place = source_of(mode, sample.x, sample.y);
  let place = half_place >> 1;
  let own = line_at(block, place);
  if mode < MODE_DC { return own; }
  let next = line_at(block, place + 1);
  return select((line_at(block, place - 1) + 2 * own + next + 2) >> 2, (own + next + 1) >> 1, (half_place & 1) != 0);
}

// Leaves the finished plane in the tile.
fn reconstruct_blocks(macroblock: Macroblock, plane: i32, lane: i32) {
  let size = intra_block_size(macroblock);
  let inner = vec2i(lane % size, lane / size);
  for (var order = 0; order < 16; order += size * size / 16) {
    let block = block_at(macroblock, order, size);
    if lane <= 3 * size { line[LINE_CORNER + lane - size] = prepared_neighbour(block, lane - size); }
    workgroupBarrier();
    if inner.y < size {
      let sample = block.origin + inner;
      let predicted = predict_sample(block, intra_mode(macroblock, block.origin), inner, bit_depth(plane));
      let difference = residual_quad(macroblock, plane, sample & vec2i(~3, ~0))[sample.x & 3];
      tile[tile_index(sample)] = clip_sample(predicted + difference, bit_depth(plane));
    }
    workgroupBarrier();
  }
}
