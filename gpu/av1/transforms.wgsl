// Reads the transforms section.

struct Transform {
  kind: i32,
  plane: i32,
  corner: vec2i,
  // Log2 of the size in units, and the size in samples.
  shape: vec2i,
  size: vec2i,
  // How many coefficients it has.
  count: i32,
  // Where the record starts in `control`.
  record: i32,
}

fn transform_at(index: i32) -> Transform {
  let record = section_start(SECTION_TRANSFORMS) + index * (TRANSFORM_BYTES / 4);
  let kind = control[record + TRANSFORM_KIND];
  let shape = vec2i(bit_field(kind, KIND_WIDTH, 3), bit_field(kind, KIND_HEIGHT, 3));
  let corner = unpack_halves(control[record + TRANSFORM_PLACE]);
  let count = bit_field(kind, KIND_COUNT, 11);
  return Transform(kind, bit_field(kind, KIND_PLANE, 2), corner, shape, vec2i(4) << vec2u(shape), count, record);
}

// A block's quads are numbered in raster order.
fn quad_count(block: Transform) -> i32 {
  return block.size.y << u32(block.shape.x);
}

fn quad_place(block: Transform, quad: i32) -> vec2i {
  return vec2i((4 * quad) & (block.size.x - 1), quad >> u32(block.shape.x));
}

fn residual_word(block: Transform, quad: i32) -> i32 {
  return (control[block.record + TRANSFORM_FIRST_RESIDUAL] >> 1) + 2 * quad;
}

// Writes a quad of a block, given its prediction.
fn reconstruct(block: Transform, quad: i32, prediction: vec4i) {
  let at = block.corner + quad_place(block, quad);
  var samples = prediction;
  if block.count > 0 { samples = clip_quad(samples + load_residual(residual_word(block, quad)), picture.luma_depth); }
  store_quad(picture.plane[block.plane], at.x, at.y, samples);
}

fn present_quad(block: Transform, quad: i32) -> vec4i {
  let at = block.corner + quad_place(block, quad);
  return load_quad(picture.plane[block.plane], at.x, at.y);
}
