// For shaders that work on transform blocks.

fn transform_word(transform: i32, field: i32) -> i32 {
  return section_word(SECTION_TRANSFORMS, transform * TRANSFORM_WORDS + field);
}

fn plane_of(flags: i32) -> i32 {
  return bit_field(flags, FIELD_PLANE_SHIFT, FIELD_PLANE_BITS);
}

fn kind_of(flags: i32) -> i32 {
  return bit_field(flags, FIELD_KIND_SHIFT, FIELD_KIND_BITS);
}

// The word of `residual` at which a block's quad starts. Quads are numbered row by row.
fn residual_index(transform: i32, quad: i32) -> i32 {
  return (transform_word(transform, TRANSFORM_RESIDUAL) >> 1) + 2 * quad;
}

// The first sample of a quad, within its block.
fn quad_position(quad: i32, log2_size: u32) -> vec2i {
  return vec2i((4 * quad) & ((1i << log2_size) - 1), (4 * quad) >> log2_size);
}

// A lane's share of a batch.
struct Member {
  // False for the spare lanes of the last batch of a size.
  present: bool,
  transform: i32,
  log2_size: u32,
  // Which of the batch's blocks, and which quad of that.
  block: i32,
  quad: i32,
}

fn batch_member(workgroup_id: vec3u, lane: u32) -> Member {
  let batch = batch_of(workgroup_id);
  let log2_size = u32(SMALLEST_LOG2_SIZE + batch.shape);
  let log2_quads = 2 * log2_size - 2;
  let block = i32(lane >> log2_quads);
  let quad = i32(lane & ((1u << log2_quads) - 1));
  return Member(block < batch.count, block_in_slot(batch, block), log2_size, block, quad);
}
