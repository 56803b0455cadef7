// Directional intra prediction (section 7.11.2.4), and its filters of the edges (sections 7.11.2.7 to 7.11.2.12).

// `edges` after the intra edge filter.
var<workgroup> smoothed: array<i32, 2 * EDGE_WORDS>;

fn filters_edges(intra: Intra) -> bool {
  return frame_word(FRAME_FILTERS_INTRA_EDGES) != 0 && intra.angle != 90 && intra.angle != 180;
}

// Degrees from an edge's normal.
fn turn_from(intra: Intra, side: i32) -> i32 {
  return abs(intra.angle - 90 - 90 * side);
}

fn girth_of(intra: Intra) -> i32 {
  return intra.block.size.x + intra.block.size.y;
}

fn edge_strength(intra: Intra, side: i32) -> i32 {
  let girth = girth_of(intra);
  let turn = turn_from(intra, side);
  if has_flag(intra, INTRA_NEAR_SMOOTH) {
    if girth <= 8 { return i32(turn >= 40) + i32(turn >= 64); }
    if girth <= 16 { return i32(turn >= 20) + i32(turn >= 48); }
    return select(0, 3, girth > 24 || turn >= 4);
  }
  if girth <= 16 { return i32(turn >= select(40, 56, girth <= 8)); }
  if girth <= 24 { return i32(turn >= 8) + i32(turn >= 16) + i32(turn >= 32); }
  return select(3, 1 + i32(turn >= 4) + i32(turn >= 32), girth <= 32);
}

fn corner_of(intra: Intra) -> i32 {
  let is_filtered = filters_edges(intra) && intra.angle > 90 && intra.angle < 180 && girth_of(intra) >= 24;
  return select(edge(ABOVE, -1), round2(5 * (edge(ABOVE, 0) + edge(LEFT, 0)) + 6 * edge(ABOVE, -1), 4), is_filtered);
}

fn smoothed_entry(intra: Intra, side: i32, index: i32) -> i32 {
  let corner = corner_of(intra);
  if index < 0 { return corner; }
  let count = (edge_lengths(intra) - max(vec2i(0), intra.block.size - room_of(intra.block)))[side];
  let strength = edge_strength(intra, side);
  if !filters_edges(intra) || !has_edges(intra)[side] || strength == 0 || index >= count { return edge(side, index); }
  let places = clamp(index + vec4i(-2, -1, 1, 2), vec4i(-1), vec4i(count - 1));
  let around = vec4i(edge(side, places.x), edge(side, places.y), edge(side, places.z), edge(side, places.w));
  let taps = select(vec2i(0, 3 + strength), vec2i(2, 4), strength == 3);
  let sum = dot(select(around, vec4i(corner), places < vec4i(0)), taps.xyyx);
  return round2(sum + (16 - 2 * (taps.x + taps.y)) * edge(side, index), 4);
}

fn smooth_edges(intra: Intra, lane: i32) {
  for (var entry = lane; entry < entry_count(intra); entry += BATCH_LANES) {
    let at = entry_at(intra, entry);
    smoothed[at.x * EDGE_WORDS + 1 + at.y] = smoothed_entry(intra, at.x, at.y);
  }
}

// An edge's value `position` 64ths of a sample along it. An edge that is upsampled has a value at each half sample.
fn projected(intra: Intra, side: i32, position: i32) -> i32 {
  let largest_girth = select(16, 8, has_flag(intra, INTRA_NEAR_SMOOTH));
  let is_upsampled = filters_edges(intra) && turn_from(intra, side) < 40 && girth_of(intra) <= largest_girth;
  let last = edge_lengths(intra)[side] - 1;
  let places = side * EDGE_WORDS + 1 + clamp((position >> 6) - 1 + COLUMNS, vec4i(-1), vec4i(last));
  let around = vec4i(smoothed[places.x], smoothed[places.y], smoothed[places.z], smoothed[places.w]);
  var ends = around.yz;
  if is_upsampled && position >> 6 < last {
    let between = clip_sample(round2(dot(around, vec4i(-1, 9, 9, -1)), 4), picture.luma_depth);
    ends = select(vec2i(between, around.z), vec2i(around.y, between), (position & 32) == 0);
  }
  let weight = select(position >> 1, position, is_upsampled) & 31;
  return round2(dot(ends, vec2i(32 - weight, weight)), 5);
}

// 64ths of a sample by which the direction moves along an edge with each sample away from it.
fn slope_at(intra: Intra, side: i32) -> i32 {
  let turn = turn_from(intra, side);
  let slope = select(table_i16(TABLE_DERIVATIVES, max(0, 90 - turn)), 0, turn == 0);
  return select(slope, -slope, intra.angle > 90 && intra.angle < 180);
}

fn directional_quad(intra: Intra, at: vec2i) -> vec4i {
  let slopes = vec2i(slope_at(intra, ABOVE), slope_at(intra, LEFT));
  var quad: vec4i;
  for (var i = 0; i < 4; i++) {
    let place = at + vec2i(i, 0);
    let positions = 64 * place + (place.yx + 1) * slopes;
    let side = i32(intra.angle >= 180 || positions.x < -64);
    quad[i] = projected(intra, side, positions[side]);
  }
  return quad;
}
