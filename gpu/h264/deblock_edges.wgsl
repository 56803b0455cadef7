// Finds the strengths and thresholds of an edge (8.7.2.2) in the `edges` section.

// The edge that a frame macroblock has with the bottom field of a pair of field macroblocks above it.
const SECOND_TOP_EDGE = -1;

// How to filter four lines across an edge.
struct Lines {
  strengths: vec4i,
  alphas: vec4i,
  betas: vec4i,
  limits: vec4i,
  // Whether the samples on either side are lossless.
  keeps_p: vec4<bool>,
  keeps_q: bool,
}

fn edges_word(position: vec2i, index: i32) -> i32 {
  return section_word(SECTION_EDGES, (position.y * picture_columns() + position.x) * EDGES_WORDS + index);
}

fn has_flag(position: vec2i, flag: i32) -> bool {
  return (edges_word(position, EDGES_QPS) & flag) != 0;
}

fn strength_of(packed: i32, block: i32, high_shift: u32) -> i32 {
  let bits = packed >> u32(block);
  return (bits & 1) + 2 * ((bits >> high_shift) & 1);
}

fn second_strength(position: vec2i, shift: u32, index: i32) -> i32 {
  return strength_of(edges_word(position, EDGES_EXTRAS) >> shift, index, 4);
}

// A line's boundary strength, and the macroblock on the other side.
struct Crossing {
  strength: i32,
  neighbour: vec2i,
}

// `edge` counts luma edges, and `line` the rows of a plane in which a macroblock has `height`.
fn vertical_crossing(position: vec2i, edge: i32, line: i32, height: i32) -> Crossing {
  let packed = edges_word(position, EDGES_VERTICAL);
  var row = 4 * line / height;
  if edge > 0 { return Crossing(strength_of(packed, 4 * row + edge, STRENGTH_HIGH_SHIFT), position); }
  if position.x == 0 { return Crossing(0, position); }
  var neighbour = position - vec2i(1, 0);
  var second = 0;
  let is_field = has_flag(position, EDGES_FIELD);
  if is_field != has_flag(neighbour, EDGES_FIELD) {
    second = select(line & 1, row >> 1, is_field);
    row = select(row, (8 * line / height) & 3, is_field);
    neighbour.y = (position.y & ~1) + second;
  }
  let first_strength = strength_of(packed, 4 * row, STRENGTH_HIGH_SHIFT);
  let strength = select(first_strength, second_strength(position, SECOND_LEFT_SHIFT, row), second == 1);
  return Crossing(select(strength, 4, strength == 3), neighbour);
}

// Whether the top edge is filtered once for each field.
fn splits_top_edge(position: vec2i) -> bool {
  return position.y > 0 && !has_flag(position, EDGES_FIELD) && has_flag(position - vec2i(0, 1), EDGES_FIELD);
}

// `column` counts 4x4 luma blocks.
fn horizontal_crossing(position: vec2i, edge: i32, column: i32) -> Crossing {
  let strength = strength_of(edges_word(position, EDGES_HORIZONTAL), 4 * max(edge, 0) + column, STRENGTH_HIGH_SHIFT);
  if edge > 0 { return Crossing(strength, position); }
  let is_field = has_flag(position, EDGES_FIELD);
  if position.y <= i32(is_field) { return Crossing(0, position); }
  let above = position - vec2i(0, 1);
  let two_above = position - vec2i(0, 2);
  if edge == SECOND_TOP_EDGE { return Crossing(second_strength(position, SECOND_TOP_SHIFT, column), above); }
  if splits_top_edge(position) { return Crossing(strength, two_above); }
  var neighbour = above;
  if is_field { neighbour = select(vec2i(position.x, (position.y & ~1) - 1), two_above, has_flag(two_above, EDGES_FIELD)); }
  return Crossing(select(strength, 4, strength == 3 && has_flag(position, EDGES_STRONG_TOP)), neighbour);
}

fn lines_of(position: vec2i, plane: i32, is_vertical: bool, edge: i32, first_line: i32) -> Lines {
  let size = macroblock_size(plane);
  let own = edges_word(position, EDGES_QPS);
  let extras = edges_word(position, EDGES_EXTRAS);
  var lines: Lines;
  for (var i = 0; i < 4; i++) {
    var crossing: Crossing;
    if is_vertical {
      crossing = vertical_crossing(position, edge, first_line + i, size.y);
    } else {
      crossing = horizontal_crossing(position, edge, 4 * (first_line + i) / size.x);
    }
    let other = edges_word(crossing.neighbour, EDGES_QPS);
    let qp = (signed_field(own, u32(8 * plane), 8) + signed_field(other, u32(8 * plane), 8) + 1) >> 1;
    let indices = clamp(qp + vec2i(signed_field(extras, 0, 8), signed_field(extras, 8, 8)), vec2i(0), vec2i(51));
    let limit = clipping_limits(3 * indices.x + clamp(crossing.strength, 1, 3) - 1);
    let thresholds = vec3i(alphas(indices.x), betas(indices.y), limit) << vec3u(bit_depth(plane) - 8);
    lines.strengths = vec4i(lines.strengths.yzw, crossing.strength);
    lines.alphas = vec4i(lines.alphas.yzw, thresholds.x);
    lines.betas = vec4i(lines.betas.yzw, thresholds.y);
    lines.limits = vec4i(lines.limits.yzw, thresholds.z);
    lines.keeps_p = vec4(lines.keeps_p.yzw, (other & EDGES_LOSSLESS) != 0);
  }
  lines.keeps_q = (own & EDGES_LOSSLESS) != 0;
  return lines;
}
