// Adds the film grain to the source (section 7.18.3.5), a quad to a lane.

// Four samples of a block's grain, which goes on past its right and bottom edge.
fn block_grain(plane: i32, block: vec2i, inside: vec2i) -> vec4i {
  let random = scratch[offsets_index(block)];
  let offset = vec2i(random >> 4, random & 15);
  let index = template_index(plane, select(9 + 2 * offset, 6 + offset, plane_shift(plane) == vec2u(1)) + inside);
  return vec4i(scratch[index], scratch[index + 1], scratch[index + 2], scratch[index + 3]);
}

// Fades from the grain of the block before to a block's own, at these distances from its edge.
fn overlapped(old: vec4i, own: vec4i, distances: vec4i, is_subsampled: bool) -> vec4i {
  if is_subsampled { return select(own, clamp_grain(round_shift(23 * old + 22 * own, 5)), distances == vec4i(0)); }
  let old_weights = 27 - 10 * distances;
  return select(own, clamp_grain(round_shift(old_weights * old + (44 - old_weights) * own, 5)), distances < vec4i(2));
}

fn block_size(plane: i32) -> vec2i {
  return vec2i(GRAIN_BLOCK) >> plane_shift(plane);
}

// noiseStripe.
fn stripe_grain(plane: i32, block: vec2i, inside: vec2i) -> vec4i {
  let own = block_grain(plane, block, inside);
  if grain_word(GRAIN_OVERLAPS) == 0 || block.x == 0 || inside.x > 0 { return own; }
  let old = block_grain(plane, block - vec2i(1, 0), vec2i(block_size(plane).x, inside.y));
  return overlapped(old, own, COLUMNS, plane_shift(plane).x == 1);
}

// noiseImage.
fn image_grain(plane: i32, at: vec2i) -> vec4i {
  let block = at / block_size(plane);
  let inside = at % block_size(plane);
  let own = stripe_grain(plane, block, inside);
  if grain_word(GRAIN_OVERLAPS) == 0 || block.y == 0 || inside.y > 1 { return own; }
  let old = stripe_grain(plane, block - vec2i(0, 1), inside + vec2i(0, block_size(plane).y));
  return overlapped(old, own, vec4i(inside.y), plane_shift(plane).y == 1);
}

// What a quad of chroma looks its scaling up by.
fn merged_with_luma(plane: i32, at: vec2i, own: vec4i) -> vec4i {
  let first = at << plane_shift(plane);
  var luma = source_quad(picture.plane[0], first.x, first.y);
  if picture.chroma_shift_x == 1 {
    let next = source_quad(picture.plane[0], first.x + 4, first.y);
    let even = vec4i(luma.xz, next.xz);
    let is_single = first.x + 2 * COLUMNS + 1 == vec4i(picture.crop_width);
    luma = select(round_shift(even + vec4i(luma.yw, next.yw), 1), even, is_single);
  }
  let sums = luma * grain_setting(plane, GRAIN_PLANE_LUMA_WEIGHT) + own * grain_setting(plane, GRAIN_PLANE_OWN_WEIGHT);
  let offset = grain_setting(plane, GRAIN_PLANE_OFFSET) << (picture.luma_depth - 8);
  return clip_quad((sums >> vec4u(6)) + offset, picture.luma_depth);
}

// scale_lut.
fn scaling(plane: i32, value: i32) -> i32 {
  let extra_bits = picture.luma_depth - 8;
  let points = 4 * setting_index(plane, GRAIN_PLANE_SCALING);
  let index = value >> extra_bits;
  let start = section_u8(SECTION_GRAIN, points + index);
  let rise = section_u8(SECTION_GRAIN, points + min(255, index + 1)) - start;
  return start + round2(rise * (value - (index << extra_bits)), extra_bits);
}

@compute @workgroup_size(GROUP_SIDE, GROUP_SIDE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let plane = i32(id.z);
  let at = vec2i(4 * i32(id.x), i32(id.y));
  if !is_in_plane(picture.plane[plane], at) { return; }
  var quad = source_quad(picture.plane[plane], at.x, at.y);
  if grain_setting(plane, GRAIN_PLANE_IS_ON) != 0 {
    var keys = quad;
    if plane > 0 { keys = merged_with_luma(plane, at, quad); }
    let scales = vec4i(scaling(plane, keys.x), scaling(plane, keys.y), scaling(plane, keys.z), scaling(plane, keys.w));
    quad += round_shift(scales * image_grain(plane, at), u32(grain_word(GRAIN_SCALING_SHIFT)));
    let range = vec2i(grain_setting(plane, GRAIN_PLANE_LOWEST), grain_setting(plane, GRAIN_PLANE_HIGHEST));
    let limits = range << vec2u(picture.luma_depth - 8);
    quad = clip_quad(clamp(quad, limits.xxxx, limits.yyyy), picture.luma_depth);
  }
  store_quad(picture.plane[plane], at.x, at.y, quad);
}
