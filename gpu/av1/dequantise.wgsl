// Dequantisation (section 7.12.3), with the scaling that the row transforms start with.

fn is_lossless(block: Transform) -> bool {
  return bit_field(block.kind, KIND_LOSSLESS, 1) == 1;
}

// The LINE_ values of the rows and of the columns.
fn line_types(block: Transform) -> vec2i {
  return vec2i(bit_field(block.kind, KIND_ROW_TYPE, 2), bit_field(block.kind, KIND_COLUMN_TYPE, 2));
}

// An entry of Quantizer_Matrix, as a sample of the plane's fundamental matrices (section 9.5.2).
fn matrix_weight(block: Transform, position: vec2i) -> i32 {
  let shape = min(block.shape, vec2i(3));
  let spacing = vec2i(1) << vec2u(3 - vec2i(shape < shape.yx) - shape);
  let at = position * spacing + (spacing - 1) / 2;
  let far = max(at.x, at.y);
  var index = far * (far + 1) / 2 + min(at.x, at.y);
  if shape.x != shape.y { index = MATRIX_TRIANGLE_BYTES + select(16 * at.x + at.y, 16 * at.y + at.x, shape.x < shape.y); }
  return table_u8(TABLE_MATRICES + block.plane, index);
}

fn quantiser_step(block: Transform, position: vec2i) -> i32 {
  let is_ac = i32(any(position != vec2i(0)));
  let index = bit_field(block.kind, KIND_QUANTISER, 8) + frame_word(FRAME_QUANTISER_DELTAS + 2 * block.plane + is_ac);
  let size = table_i16(TABLE_DC_STEPS + is_ac, clamp(index, 0, 255));
  let has_matrix = frame_word(FRAME_MATRIX_LEVELS + block.plane) != FLAT_MATRIX;
  if !has_matrix || is_lossless(block) || any(line_types(block) == vec2i(LINE_IDENTITY)) { return size; }
  return round2(size * matrix_weight(block, position), 5);
}

fn dequantised(block: Transform, position: vec2i, level: i32) -> i32 {
  let shift = u32(max(0, (block.shape.x + block.shape.y - 3) >> 1));
  let limit = 128i << picture.luma_depth;
  let value = clamp(sign(level) * (((abs(level) * quantiser_step(block, position)) & 0xffffff) >> shift), -limit, limit - 1);
  if is_lossless(block) { return value >> 2; }
  return select(value, round2(value * 2896, 12), abs(block.shape.x - block.shape.y) == 1);
}
