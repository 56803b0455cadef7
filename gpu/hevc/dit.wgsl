// Scaling and inverse transform (8.6.2 to 8.6.4, 8.6.8) of a batch. The lanes of a block scatter its coefficients into
// workgroup memory, then each computes four outputs of the column transform and four of the row transform.

const FLAT_SCALING_FACTOR = 16;
const COLUMN_SHIFT: u32 = 7;
// Less the bit depth.
const FINAL_SHIFT: u32 = 20;
// Plus log2 of the size.
const SKIP_SHIFT: u32 = 5;

// Each block's rows one after the other, zeros at first: its scaled coefficients, and then the output of the column
// transform. For a block without a transform, the residual before any accumulation.
var<workgroup> values: array<i32, BATCH_SAMPLES>;
// For each block, how many columns and rows hold coefficients. The sums go no further.
var<workgroup> used_columns: array<atomic<i32>, BATCH_SAMPLES / 16>;
var<workgroup> used_rows: array<atomic<i32>, BATCH_SAMPLES / 16>;

fn scaling_factor(flags: i32, log2_size: u32, position: i32) -> i32 {
  if (flags & FLAG_SCALING_LIST) == 0 { return FLAT_SCALING_FACTOR; }
  let area = 1i << (2 * log2_size);
  let matrix_id = plane_of(flags) + select(3, 0, (flags & FLAG_INTRA) != 0);
  return section_u8(SECTION_SCALING, 2 * (area - 16) + matrix_id * area + position);
}

// 8.6.3 in 32 bits: the shift by qP / 6 is taken out of the product and set against bdShift.
fn dequantize(level: i32, factor: i32, flags: i32, log2_size: u32) -> i32 {
  let qp = bit_field(flags, FIELD_QP_SHIFT, FIELD_QP_BITS);
  let product = level * factor * level_scale(qp % 6);
  let shift = i32(bit_depth(plane_of(flags)) + log2_size) - 5 - qp / 6;
  if shift > 0 { return saturate_16(round_shift(vec4i(product), u32(shift))).x; }
  return saturate_16(saturate_16(vec4i(product)) << vec4u(u32(min(-shift, 15)))).x;
}

fn scatter_coefficients(member: Member, flags: i32, base: i32) {
  let log2_size = member.log2_size;
  let area = 1i << (2 * log2_size);
  let kind = kind_of(flags);
  let first = transform_word(member.transform, TRANSFORM_FIRST_COEFFICIENT);
  let count = min(transform_word(member.transform, TRANSFORM_COEFFICIENT_COUNT), area);
  for (var i = member.quad; i < count; i += area / 4) {
    let coefficient = section_word(SECTION_COEFFICIENTS, first + i);
    let position = coefficient & (area - 1);
    var value = coefficient >> COEFFICIENT_LEVEL_SHIFT;
    if kind != KIND_BYPASS && kind != KIND_PCM {
      value = dequantize(value, scaling_factor(flags, log2_size, position), flags, log2_size);
    }
    if kind == KIND_SKIP {
      value = round_shift(vec4i(value << (SKIP_SHIFT + log2_size)), FINAL_SHIFT - bit_depth(plane_of(flags))).x;
    }
    values[base + select(position, area - 1 - position, (flags & FLAG_ROTATE) != 0)] = value;
    atomicMax(&used_columns[member.block], (position & ((1i << log2_size) - 1)) + 1);
    atomicMax(&used_rows[member.block], (position >> log2_size) + 1);
  }
}

// Four neighbouring samples, from `first` on, of the basis function of frequency `k`.
fn basis(kind: i32, size: i32, k: i32, first: i32) -> vec4i {
  let start = select(size * size, 0, kind == KIND_DST);
  return unpack_signed_bytes(transform_matrices((start + k * size + first) >> 2));
}

fn value_quad(at: i32) -> vec4i {
  return vec4i(values[at], values[at + 1], values[at + 2], values[at + 3]);
}

// The residual of a block without a transform, with the sums of residual DPCM.
fn untransformed_quad(flags: i32, base: i32, size: i32, at: vec2i) -> vec4i {
  let row = base + at.y * size;
  var quad = value_quad(row + at.x);
  if (flags & FLAG_RDPCM_HORIZONTAL) != 0 {
    quad += vec4i(0, quad.xyz);
    quad += vec4i(0, 0, quad.xy);
    for (var x = 0; x < at.x; x++) { quad += values[row + x]; }
  } else if (flags & FLAG_RDPCM_VERTICAL) != 0 {
    for (var y = 0; y < at.y; y++) { quad += value_quad(base + y * size + at.x); }
  }
  return wrap_16(quad);
}

@compute @workgroup_size(BATCH_LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let member = batch_member(workgroup_id, lane);
  let flags = transform_word(member.transform, TRANSFORM_FLAGS);
  let kind = kind_of(flags);
  let size = 1i << member.log2_size;
  let base = member.block * size * size;
  if member.present { scatter_coefficients(member, flags, base); }
  workgroupBarrier();

  let is_transformed = kind == KIND_DCT || kind == KIND_DST;
  let columns = atomicLoad(&used_columns[member.block]);
  // Neighbouring lanes take neighbouring columns, which lie in different banks.
  let column = member.quad & (size - 1);
  let top = 4 * (member.quad >> member.log2_size);
  let has_column = is_transformed && column < columns;
  var sums = vec4i(0);
  if has_column {
    let rows = atomicLoad(&used_rows[member.block]);
    for (var k = 0; k < rows; k++) { sums += basis(kind, size, k, top) * values[base + k * size + column]; }
  }
  workgroupBarrier();
  if has_column {
    let outputs = saturate_16(round_shift(sums, COLUMN_SHIFT));
    let at = base + top * size + column;
    values[at] = outputs.x;
    values[at + size] = outputs.y;
    values[at + 2 * size] = outputs.z;
    values[at + 3 * size] = outputs.w;
  }
  workgroupBarrier();

  if !member.present { return; }
  let at = quad_position(member.quad, member.log2_size);
  var quad = vec4i(0);
  if is_transformed {
    for (var k = 0; k < columns; k++) { quad += basis(kind, size, k, at.x) * values[base + at.y * size + k]; }
    quad = round_shift(quad, FINAL_SHIFT - bit_depth(plane_of(flags)));
  } else {
    quad = untransformed_quad(flags, base, size, at);
  }
  store_residual(residual_index(member.transform, member.quad), quad);
}
