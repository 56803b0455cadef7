// The intra modes that have no direction. Each gives the quad at a place in the block.

// The largest block that is predicted recursively.
const RECURSIVE_SIDE = 32;

// Each lane's share of the luma under a block.
var<workgroup> luma_sums: array<i32, BATCH_LANES>;
var<workgroup> recursive: array<vec4i, RECURSIVE_SIDE * RECURSIVE_SIDE / 4>;

fn round_signed(values: vec4i, shift: u32) -> vec4i {
  return sign(values) * round_shift(abs(values), shift);
}

// Section 7.11.2.5.
fn mean_of_edges(intra: Intra) -> i32 {
  let counts = vec2i(has_edges(intra)) * intra.block.size;
  let count = counts.x + counts.y;
  if count == 0 { return 1i << (picture.luma_depth - 1); }
  var sums = vec4i(0);
  for (var i = 0; i < count; i += 4) { sums += edge_quad(i32(i >= counts.x), select(i, i - counts.x, i >= counts.x)); }
  return (dot(sums, vec4i(1)) + count / 2) / count;
}

// Section 7.11.2.2.
fn paeth_quad(at: vec2i) -> vec4i {
  let corner = vec4i(edge(ABOVE, -1));
  let above = edge_quad(ABOVE, at.x);
  let left = vec4i(edge(LEFT, at.y));
  let base = above + left - corner;
  let other = select(corner, above, abs(base - above) <= abs(base - corner));
  return select(other, left, abs(base - left) <= abs(base - other));
}

// Section 7.11.2.6. A mode with one direction counts it twice.
fn smooth_quad(intra: Intra, at: vec2i) -> vec4i {
  let size = intra.block.size;
  let x_weights = table_quad(TABLE_SMOOTH_WEIGHTS, (size.x + at.x) >> 2);
  let y_weight = table_i16(TABLE_SMOOTH_WEIGHTS, size.y + at.y);
  let across = x_weights * edge(LEFT, at.y) + (256 - x_weights) * edge(ABOVE, size.x - 1);
  let down = y_weight * edge_quad(ABOVE, at.x) + (256 - y_weight) * edge(LEFT, size.y - 1);
  return round_shift(select(across, down, intra.mode == SMOOTH_V_PRED) + select(down, across, intra.mode == SMOOTH_H_PRED), 9);
}

fn recursive_index(at: vec2i) -> i32 {
  return (at.y * RECURSIVE_SIDE + at.x) >> 2;
}

// A sample of the recursive prediction, or of the edges around it.
fn recursive_sample(at: vec2i) -> i32 {
  if any(at < vec2i(0)) { return edge(i32(at.y >= 0), max(at.x, at.y)); }
  return recursive[recursive_index(at)][at.x & 3];
}

// Section 7.11.2.3, for the 4x2 samples at a place.
fn predict_cell(intra: Intra, at: vec2i) {
  var upper = vec4i(0);
  var lower = vec4i(0);
  for (var i = 0; i < 7; i++) {
    let neighbour = recursive_sample(at + select(vec2i(-1, i - 5), vec2i(i - 1, -1), i < 5));
    upper += neighbour * table_quad(TABLE_RECURSIVE_TAPS, 2 * (7 * intra.parameter + i));
    lower += neighbour * table_quad(TABLE_RECURSIVE_TAPS, 2 * (7 * intra.parameter + i) + 1);
  }
  recursive[recursive_index(at)] = clip_quad(round_signed(upper, 4), picture.luma_depth);
  recursive[recursive_index(at + vec2i(0, 1))] = clip_quad(round_signed(lower, 4), picture.luma_depth);
}

// Section 7.11.4.
fn palette_quad(intra: Intra, quad: i32) -> vec4i {
  let map = intra.detail + select(1, 2, intra.block.plane == 1) * PALETTE_BYTES / 4;
  let entries = 2 * intra.detail + unpack_bytes(u32(section_word(SECTION_EXTRAS, map + quad)));
  var colours: vec4i;
  for (var i = 0; i < 4; i++) { colours[i] = section_u16(SECTION_EXTRAS, entries[i]); }
  return colours;
}

// The array L of section 7.11.5.
fn luma_under(intra: Intra, at: vec2i) -> vec4i {
  let shift = plane_shift(1);
  let last = vec2i(intra.detail & 255, intra.detail >> 8) - 1;
  var sums = vec4i(0);
  for (var term = 0; term < 4i << (shift.x + shift.y); term++) {
    let part = vec2i(term >> 2, term >> 3) & vec2i(shift);
    let luma = ((intra.block.corner + min(at + vec2i(term & 3, 0), last)) << shift) + part;
    sums[term & 3] += load_sample(picture.plane[0], luma.x, luma.y);
  }
  return sums << vec4u(3 - shift.x - shift.y);
}

fn sum_luma(intra: Intra, lane: i32) {
  var sum = 0;
  for (var quad = lane; quad < quad_count(intra.block); quad += BATCH_LANES) {
    sum += dot(luma_under(intra, quad_place(intra.block, quad)), vec4i(1));
  }
  luma_sums[lane] = sum;
}

fn mean_of_luma(block: Transform) -> i32 {
  var sum = 0;
  for (var lane = 0; lane < min(quad_count(block), BATCH_LANES); lane++) { sum += luma_sums[lane]; }
  return round2(sum, u32(4 + block.shape.x + block.shape.y));
}
