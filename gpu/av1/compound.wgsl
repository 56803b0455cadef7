// Blends the two predictions of a compound block (sections 7.11.3.12 and 7.11.3.14).

// The difference weights of the lane's 8x8 luma samples, two quads a row. Its chroma takes them from here.
var<private> luma_weights: array<vec4i, 16>;

// InterPostRound.
fn compound_bits() -> u32 {
  return 7 - first_rounding();
}

fn difference_weights(plane: i32, inside: vec2i, differences: vec4i, is_inverted: bool) -> vec4i {
  let shift = plane_shift(plane);
  let luma = (inside << shift) & vec2i(7);
  let index = 2 * luma.y + (luma.x >> 2);
  if plane == 0 {
    let weights = min(38 + round_shift(abs(differences), picture.luma_depth - 8 + compound_bits()) / 16, vec4i(64));
    luma_weights[index] = select(weights, 64 - weights, is_inverted);
  }
  if shift.x == 0 { return luma_weights[index]; }
  let below = index + 2 * i32(shift.y);
  let left = luma_weights[index] + luma_weights[below];
  let right = luma_weights[index + 1] + luma_weights[below + 1];
  return round_shift(vec4i(left.xz + left.yw, right.xz + right.yw), 2);
}

// The first prediction's weights in a quad of a block.
fn compound_weights(block: i32, wedge: Wedge, plane: i32, inside: vec2i, differences: vec4i) -> vec4i {
  let blend = block_byte(block, BLOCK_BLEND);
  let detail = block_byte(block, BLOCK_BLEND_DETAIL);
  if blend == BLEND_WEIGHTED { return vec4i(4 * detail); }
  if blend == BLEND_WEDGE { return wedge_quad(wedge, inside, plane_shift(plane)); }
  return difference_weights(plane, inside, differences, detail == 1);
}
