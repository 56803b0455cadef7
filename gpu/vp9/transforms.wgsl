// The records of the transforms section.

struct Transform {
  corner: vec2i,
  kind: i32,
  plane: i32,
  // Log2 of the side in units, and the side in samples.
  size: i32,
  side: i32,
  count: i32,
  first_coefficient: i32,
  first_residual: i32,
}

fn transform_at(index: i32) -> Transform {
  let at = section_start(SECTION_TRANSFORMS) + index * TRANSFORM_WORDS;
  let kind = control[at + TRANSFORM_KIND];
  let size = bit_field(kind, KIND_SIZE, 2);
  return Transform(
    unpack_halves(control[at + TRANSFORM_PLACE]),
    kind,
    bit_field(kind, KIND_PLANE, 2),
    size,
    4i << u32(size),
    bit_field(kind, KIND_COUNT, 11),
    control[at + TRANSFORM_FIRST_COEFFICIENT],
    control[at + TRANSFORM_FIRST_RESIDUAL],
  );
}

// The index in `residual` of the word that holds the values at (x, y) and (x + 1, y) of a block.
fn residual_word(block: Transform, x: i32, y: i32) -> i32 {
  return (block.first_residual + y * block.side + x) >> 1;
}

fn residual_quad(block: Transform, x: i32, y: i32) -> vec4i {
  return load_residual(residual_word(block, x, y));
}
