// The two-dimensional inverse transform (section 7.13.3). A block has as many lanes as its longer side has samples.
// Each transforms one row and then one column, by the steps that networks.ts lists.

// A row for each lane, which is all the workgroup memory that WebGPU promises. It starts as zeros.
var<workgroup> values: array<i32, BATCH_LANES * 64>;

// A row or a column of `values`.
struct Line {
  start: vec2i,
  direction: vec2i,
}

// Each row is turned by its number, so that neighbouring lanes use different banks in either direction.
fn slot_of(at: vec2i) -> i32 {
  return 64 * at.y + ((at.x + at.y) & 63);
}

fn slot_in(line: Line, index: i32) -> i32 {
  return slot_of(line.start + index * line.direction);
}

fn clamp_to_bits(pair: vec2i, bits: u32) -> vec2i {
  return clamp(pair, vec2i(-1i << (bits - 1)), vec2i((1i << (bits - 1)) - 1));
}

// Section 7.13.2.6.
fn adst4(inputs: vec4i) -> vec4i {
  let sums = vec4i(
    dot(inputs, vec4i(1321, 3344, 3803, 2482)),
    dot(inputs, vec4i(2482, 3344, -1321, -3803)),
    dot(inputs, vec4i(3344, 0, -3344, 3344)),
    dot(inputs, vec4i(3803, -3344, 2482, -1321)),
  );
  // The sums may take all 32 bits, so they are rounded in two steps.
  return like_the_cpu(round_shift(sums >> vec4u(11), 1));
}

// Only a damaged stream has products that leave their range. At 8 bits the CPU's then saturate.
fn like_the_cpu(products: vec4i) -> vec4i {
  return select(products, saturate_16(products), SAMPLE_BYTES == 1);
}

fn pair_step(kind: i32, pair: vec2i, factors: i32, bits: u32) -> vec2i {
  if kind == STEP_ADD { return clamp_to_bits(pair.x + vec2i(pair.y, -pair.y), bits); }
  // In two parts, as the whole product can need more than 32 bits.
  if kind == STEP_SCALE { return pair * (factors >> 12) + ((pair * (factors & 4095) + 2048) >> vec2u(12)); }
  let turn = unpack_halves(factors);
  return like_the_cpu(round_shift(vec4i(pair.x * turn + pair.y * vec2i(-turn.y, turn.x), 0, 0), 12)).xy;
}

fn run_steps(first_step: i32, line: Line, bits: u32) {
  for (var at = first_step; networks(at) != STEP_END; at += 2) {
    let fields = unpack_signed_bytes(networks(at));
    if fields.x < STEP_ADST4 {
      let slots = vec2i(slot_in(line, fields.y), slot_in(line, fields.z));
      let pair = pair_step(fields.x, vec2i(values[slots.x], values[slots.y]), networks(at + 1), bits);
      values[slots.x] = pair.x;
      values[slots.y] = pair.y;
    } else {
      let slots = vec4i(slot_in(line, 0), slot_in(line, 1), slot_in(line, 2), slot_in(line, 3));
      let inputs = vec4i(values[slots.x], values[slots.y], values[slots.z], values[slots.w]);
      let outputs = select(walsh_hadamard(inputs), adst4(inputs), fields.x == STEP_ADST4);
      for (var i = 0; i < 4; i++) { values[slots[i]] = outputs[i]; }
    }
  }
}

// Outputs stay where their network left them until the end.
fn output_place(network: i32, index: i32) -> i32 {
  let place = networks(network + index);
  return place ^ (place >> 31);
}

fn transform_line(network: i32, line: Line, length: i32, bits: u32, shift: u32, output_bits: u32) {
  run_steps(network + length, line, bits);
  for (var index = 0; index < length; index++) {
    let slot = slot_in(line, output_place(network, index));
    let value = select(values[slot], -values[slot], networks(network + index) < 0);
    values[slot] = clamp_to_bits(vec2i(round2(value, shift)), output_bits).x;
  }
}

@compute @workgroup_size(BATCH_LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let batch = batch_of(workgroup_id);
  let size = transform_at(block_in_slot(batch, 0)).size;
  let lanes = max(size.x, size.y);
  let own = i32(lane) % lanes;
  let top = i32(lane) - own;
  let is_used = i32(lane) / lanes < batch.count;
  let block = transform_at(block_in_slot(batch, i32(lane) / lanes));
  for (var index = own; is_used && index < block.count; index += lanes) {
    let coefficient = section_word(SECTION_COEFFICIENTS, control[block.record + TRANSFORM_FIRST_COEFFICIENT] + index);
    let position = vec2i(bit_field(coefficient, COEFFICIENT_COLUMN, 5), bit_field(coefficient, COEFFICIENT_ROW, 5));
    values[slot_of(position + vec2i(0, top))] = dequantised(block, position, coefficient >> COEFFICIENT_LEVEL);
  }

  // Each of these has the value for the rows, and then that for the columns.
  let entries = select(4 * block.shape + line_types(block), vec2i(NETWORK_LOSSLESS), is_lossless(block));
  let network = vec2i(networks(entries.x), networks(entries.y));
  let shifts = select(vec2u(u32(row_shifts(block.shape.x + block.shape.y)), 4), vec2u(0), is_lossless(block));
  let bits = vec2u(picture.luma_depth + 8, max(picture.luma_depth + 6, 16));
  let line_counts = vec2i(min(size.y, 32), size.x);
  for (var axis = 0; axis < 2; axis++) {
    workgroupBarrier();
    let direction = vec2i(1 - axis, axis);
    let line = Line(vec2i(0, top) + own * direction.yx, direction);
    if is_used && own < line_counts[axis] { transform_line(network[axis], line, size[axis], bits[axis], shifts[axis], bits.y); }
  }
  workgroupBarrier();

  for (var quad = own; is_used && quad < quad_count(block); quad += lanes) {
    let at = quad_place(block, quad);
    let row = Line(vec2i(0, top + output_place(network.y, at.y)), vec2i(1, 0));
    var outputs: vec4i;
    for (var i = 0; i < 4; i++) { outputs[i] = values[slot_in(row, output_place(network.x, at.x + i))]; }
    store_residual(residual_word(block, quad), outputs);
  }
}
