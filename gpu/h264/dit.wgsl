// Dequantisation and inverse transform (8.5). A workgroup takes a macroblock, and a lane one line of an 8x8 block.

const LANES = 96;

// By place, as in the `coefficients` section.
var<workgroup> values: array<i32, PLACE_DC + 48>;

fn place_of(plane: i32, sample: vec2i) -> i32 {
  return ((4 * plane + quadrant_of(sample)) << PLACE_BLOCK_SHIFT) + (sample.x & 7) * 8 + (sample.y & 7);
}

fn uses_8x8(macroblock: Macroblock, plane: i32) -> bool {
  return has(macroblock, MB_TRANSFORM_8X8) && is_full_plane(plane);
}

fn qp_of(macroblock: Macroblock, plane: i32) -> i32 {
  return signed_field(control[macroblock.at + MB_QPS], u32(8 * plane), 8) + 6 * (i32(bit_depth(plane)) - 8);
}

// LevelScale << qp / 6 (8.5.9).
fn scale_of(macroblock: Macroblock, plane: i32, place: i32, qp: i32, is_8x8: bool) -> i32 {
  let matrix = select(0, 6, is_8x8) + select(0, 3, type_of(macroblock) == TYPE_INTER) + plane;
  let first = slice_word(macroblock, SLICE_SCALING_SET) * SCALING_SET_BYTES + matrix * SCALING_MATRIX_BYTES;
  let x = (place >> 3) & 3;
  let y = place & 3;
  let norm_4x4 = norms_4x4(3 * (qp % 6) + select(x & 1, 2, ((x ^ y) & 1) != 0));
  let norm = select(norm_4x4, norms_8x8(6 * (qp % 6) + classes_8x8(4 * x + y)), is_8x8);
  return (section_u8(SECTION_SCALING, first + (place & 63)) * norm) << u32(qp / 6);
}

fn scatter(macroblock: Macroblock, lane: i32) {
  let count = control[macroblock.at + MB_CODED] >> CODED_COUNT_SHIFT;
  for (var i = lane; i < count; i += LANES) {
    let packed = section_word(SECTION_COEFFICIENTS, control[macroblock.at + MB_FIRST_COEFFICIENT] + i);
    let place = packed & PLACE_MASK;
    var value = packed >> LEVEL_SHIFT;
    if place < PLACE_DC && !has(macroblock, MB_BYPASS) {
      let plane = place >> PLACE_PLANE_SHIFT;
      let is_8x8 = uses_8x8(macroblock, plane);
      value = (value * scale_of(macroblock, plane, place, qp_of(macroblock, plane), is_8x8) * select(4, 1, is_8x8) + 32) >> 6;
    }
    values[place] = wrapped(vec4i(value)).x;
  }
}

// Gives a 4x4 block its DC coefficient, if that has a transform of its own (8.5.10, 8.5.11).
fn finish_dc(macroblock: Macroblock, plane: i32, block: vec2i) {
  let size = macroblock_size(plane) >> vec2u(2);
  let kind = type_of(macroblock);
  let has_dc = select(kind != TYPE_PCM, kind == TYPE_INTRA_16X16, is_full_plane(plane));
  if !has_dc || plane >= picture.planes || any(block >= size) { return; }
  let levels = PLACE_DC + 16 * plane;
  var value = values[levels + block.y * size.x + block.x];
  if !has(macroblock, MB_BYPASS) {
    var sum = 0;
    for (var i = 0; i < size.x * size.y; i++) {
      sum += hadamard(size.y, block.y, i / size.x) * hadamard(size.x, block.x, i % size.x) * values[levels + i];
    }
    let scaled = sum * scale_of(macroblock, plane, 0, qp_of(macroblock, plane) + select(0, 3, size.y > size.x), false);
    value = select((scaled + 32) >> 6, scaled >> 5, size.y == 2);
  }
  values[place_of(plane, 4 * block)] = value;
}

fn load_line(first: i32, step: i32) -> Line {
  let at = first + step * vec4i(0, 1, 2, 3);
  let next = at + 4 * step;
  return Line(
    vec4i(values[at.x], values[at.y], values[at.z], values[at.w]),
    vec4i(values[next.x], values[next.y], values[next.z], values[next.w]),
  );
}

fn store_line(first: i32, step: i32, line: Line) {
  for (var i = 0; i < 4; i++) {
    values[first + i * step] = line.low[i];
    values[first + (i + 4) * step] = line.high[i];
  }
}

// Horizontal and vertical prediction accumulate a lossless residual (8.5.15).
fn lossless_sample(macroblock: Macroblock, plane: i32, sample: vec2i) -> i32 {
  var step = vec2i(0);
  var reach = sample;
  if type_of(macroblock) != TYPE_INTER && type_of(macroblock) != TYPE_PCM {
    step = vec2i(vec2i(chroma_mode(macroblock)) == vec2i(CHROMA_MODE_HORIZONTAL, CHROMA_MODE_VERTICAL));
    if is_full_plane(plane) {
      step = vec2i(vec2i(intra_mode(macroblock, sample)) == vec2i(MODE_HORIZONTAL, MODE_VERTICAL));
      reach = sample % intra_block_size(macroblock);
    }
  }
  var sum = 0;
  for (var i = dot(step, reach); i >= 0; i--) { sum += clamp(values[place_of(plane, sample - i * step)], -0x8000, 0x7fff); }
  return sum;
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane_index: u32) {
  let macroblock = macroblock_at(work[argument(0) + group_index(group)]);
  let lane = i32(lane_index);
  scatter(macroblock, lane);
  workgroupBarrier();
  finish_dc(macroblock, min(lane >> 4, 3), vec2i(lane, lane >> 2) & vec2i(3));
  workgroupBarrier();

  let plane = lane >> 5;
  let row_start = vec2i(lane & 8, ((lane >> 1) & 8) + (lane & 7));
  let output = residual_index(macroblock, plane, row_start);
  let block = (lane >> 3) << PLACE_BLOCK_SHIFT;
  let is_lossless = has(macroblock, MB_BYPASS);
  // Rows, then columns.
  for (var direction = 0; direction < 2 && !is_lossless; direction++) {
    let step = select(8, 1, direction == 1);
    let first = block + (lane & 7) * (9 - step);
    if output != NO_RESIDUAL { store_line(first, step, transform_line(load_line(first, step), uses_8x8(macroblock, plane))); }
    workgroupBarrier();
  }
  if output == NO_RESIDUAL { return; }

  let row = load_line(block + (lane & 7), 8);
  for (var half = 0; half < 2; half++) {
    var quad = rounded(select(row.low, row.high, half == 1));
    for (var i = 0; i < 4 && is_lossless; i++) { quad[i] = lossless_sample(macroblock, plane, row_start + vec2i(4 * half + i, 0)); }
    store_residual(output + 2 * half, select(quad, wrap_16(quad), is_lossless));
  }
}
