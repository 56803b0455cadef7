// Intra_16x16 (8.3.3) and subsampled chroma (8.3.4), a quad at a time.

// A sample above, or with `direction` (0, 1) on the left.
fn neighbour_along(direction: vec2i, index: i32) -> i32 {
  return tile[tile_index(direction * (index + 1) - 1)];
}

// b or c of plane prediction.
fn slope_of(direction: vec2i, count: i32) -> i32 {
  let half = count / 2;
  var sum = 0;
  for (var i = 1; i <= half; i++) {
    sum += i * (neighbour_along(direction, half - 1 + i) - neighbour_along(direction, half - 1 - i));
  }
  return (select(34, 5, count == 16) * sum + 32) >> 6;
}

fn predict_plane(size: vec2i, sample: vec2i, depth: u32) -> vec4i {
  let slopes = vec2i(slope_of(vec2i(1, 0), size.x), slope_of(vec2i(0, 1), size.y));
  let first = 16 * (tile_at(-1, size.y - 1) + tile_at(size.x - 1, -1)) + dot(slopes, sample - size / 2 + 1) + 16;
  return clip_quad((first + slopes.x * vec4i(0, 1, 2, 3)) >> vec4u(5), depth);
}

// In chroma each 4x4 block has its own mean. Those that touch only the top or only the left edge prefer that side.
fn predict_dc(macroblock: Macroblock, plane: i32, sample: vec2i) -> i32 {
  var used = vec2(has(macroblock, HAS_TOP), has(macroblock, HAS_LEFT));
  var count = 16;
  if !is_full_plane(plane) {
    used.y = has_neighbour(macroblock, macroblock_size(plane), vec2i(-1, sample.y));
    let is_inner = sample >= vec2i(4);
    if all(used) && is_inner.x != is_inner.y { used = is_inner; }
    count = 4;
  }
  let first = sample & vec2i(-count);
  var sums: vec2i;
  for (var i = 0; i < count; i++) { sums += vec2i(tile_at(first.x + i, -1), tile_at(-1, first.y + i)); }
  return mean_of(sums, used, count, bit_depth(plane));
}

fn predict_whole(macroblock: Macroblock, plane: i32, sample: vec2i) -> vec4i {
  let chroma_as_luma = vec4i(MODE_DC, MODE_HORIZONTAL, MODE_VERTICAL, MODE_PLANE)[chroma_mode(macroblock)];
  switch select(chroma_as_luma, intra_mode(macroblock, vec2i(0)), is_full_plane(plane)) {
    case MODE_VERTICAL: { return tile_quad(vec2i(sample.x, -1)); }
    case MODE_HORIZONTAL: { return vec4i(tile_at(-1, sample.y)); }
    case MODE_DC: { return vec4i(predict_dc(macroblock, plane, sample)); }
    default: { return predict_plane(macroblock_size(plane), sample, bit_depth(plane)); }
  }
}
