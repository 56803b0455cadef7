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

fn load_residual(at: i32) -> vec4i {
  return vec4i(unpack_halves(residual[at]), unpack_halves(residual[at + 1]));
}

fn saturate_16(values: vec4i) -> vec4i {
  return clamp(values, vec4i(-32768), vec4i(32767));
}

fn store_residual(at: i32, quad: vec4i) {
  let values = saturate_16(quad);
  residual[at] = pack_halves(values.xy);
  residual[at + 1] = pack_halves(values.zw);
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

// Argument 0 says where in `work` the batches are.
fn batch_member(workgroup_id: vec3u, lane: u32) -> Member {
  let batch = argument(0) + group_index(workgroup_id) * BATCH_WORDS;
  let log2_size = u32(work[batch + BATCH_LOG2_SIZE]);
  let log2_quads = 2 * log2_size - 2;
  let block = i32(lane >> log2_quads);
  let present = block < work[batch + BATCH_COUNT];
  let transform = work[work[batch + BATCH_MEMBERS] + select(0, block, present)];
  return Member(present, transform, log2_size, block, i32(lane & ((1u << log2_quads) - 1)));
}
