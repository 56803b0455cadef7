// Dequantisation and inverse transform (VP9 specification, sections 8.6.2 and 8.7.2). A lane transforms one row of
// its block and then one column, by the steps that networks.ts lists.

// One more than the widest row, so that the lanes' rows start in different banks.
const ROW_WORDS = 33;
const PRECISION = 14;

// A row for each lane. Workgroup memory starts as zeros.
var<workgroup> values: array<i32, BATCH_LANES * ROW_WORDS>;

// Round2 of a weighted sum by 14 bits. The values are split, because at 12 bits the products need more than 32.
fn weigh(inputs: vec4i, weights: vec4i) -> i32 {
  let fractions = dot(inputs & vec4i((1 << PRECISION) - 1), weights);
  return dot(inputs >> vec4u(PRECISION), weights) + ((fractions + (1 << (PRECISION - 1))) >> PRECISION);
}

// Runs the steps that start at `first_step` on the values at `origin`, `origin + stride` and so on.
fn run_steps(first_step: i32, origin: i32, stride: i32) {
  var at = first_step;
  for (var head = networks(at); (head & 15) != STEP_END; head = networks(at)) {
    at++;
    let kind = head & 15;
    let slots = origin + stride * ((vec4i(head) >> (STEP_FIRST_VALUE + vec4u(0, 5, 10, 15))) & vec4i(31));
    let pair = vec4i(values[slots.x], values[slots.y], 0, 0);
    if kind == STEP_ADD {
      values[slots.x] = pair.x + pair.y;
      values[slots.y] = pair.x - pair.y;
    } else if kind == STEP_ROTATE {
      values[slots.x] = weigh(pair, vec4i(networks(at), networks(at + 1), 0, 0));
      values[slots.y] = weigh(pair, vec4i(networks(at + 2), networks(at + 3), 0, 0));
      at += 4;
    } else {
      let inputs = vec4i(pair.xy, values[slots.z], values[slots.w]);
      for (var row = 0; row < 4; row++) {
        var value = walsh_hadamard(inputs)[row];
        if kind == STEP_MIX {
          value = weigh(inputs, vec4i(networks(at), networks(at + 1), networks(at + 2), networks(at + 3)));
          at += 4;
        }
        values[slots[row]] = value;
      }
    }
  }
}

fn network_of(block: Transform, adst_flag: i32) -> i32 {
  let flags = bit_field(block.kind, KIND_TYPE, 3);
  let variant = select(select(0, NETWORK_ADST, (flags & adst_flag) != 0), NETWORK_LOSSLESS, flags == TYPE_LOSSLESS);
  return networks(block.size * NETWORKS_PER_SIZE + variant);
}

fn scatter_coefficients(share: Share, origin: i32, is_lossless: bool) {
  let block = share.block;
  let segment = bit_field(block.kind, KIND_SEGMENT, 3);
  let steps = section_word(SECTION_FRAME, FRAME_STEPS + 2 * segment + min(block.plane, 1));
  let divisor = select(select(1, 2, block.side == 32), 4, is_lossless);
  for (var index = share.line; index < block.count; index += block.side) {
    let coefficient = section_word(SECTION_COEFFICIENTS, block.first_coefficient + index);
    let row = bit_field(coefficient, COEFFICIENT_ROW, 5);
    let column = bit_field(coefficient, COEFFICIENT_COLUMN, 5);
    let step_size = bit_field(steps, select(16u, 0u, row + column == 0), 16);
    values[origin + row * ROW_WORDS + column] = (coefficient >> COEFFICIENT_LEVEL) * step_size / divisor;
  }
}

// Outputs stay where their network left them until the end. One to be negated is listed as its complement.
fn slot_of(output: i32) -> i32 {
  return output ^ (output >> 31);
}

@compute @workgroup_size(BATCH_LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = share_of(workgroup_id, i32(lane));
  let block = share.block;
  let origin = (i32(lane) - share.line) * ROW_WORDS;
  let is_lossless = bit_field(block.kind, KIND_TYPE, 3) == TYPE_LOSSLESS;
  let rows = network_of(block, TYPE_ADST_ROWS);
  let columns = network_of(block, TYPE_ADST_COLUMNS);
  scatter_coefficients(share, origin, is_lossless);
  for (var is_columns = 0; is_columns < 2; is_columns++) {
    workgroupBarrier();
    let start = origin + share.line * select(ROW_WORDS, 1, is_columns == 1);
    let stride = select(1, ROW_WORDS, is_columns == 1);
    let network = select(rows, columns, is_columns == 1);
    run_steps(network + block.side, start, stride);
    for (var index = 0; index < block.side; index++) {
      let output = networks(network + index);
      if output < 0 { values[start + stride * slot_of(output)] *= -1; }
    }
  }
  workgroupBarrier();
  if !share.is_used { return; }
  let shift = select(min(6, u32(block.size) + 4), 0, is_lossless);
  let row = origin + slot_of(networks(columns + share.line)) * ROW_WORDS;
  for (var x = 0; x < block.side; x += 4) {
    let quad = vec4i(
      values[row + slot_of(networks(rows + x))],
      values[row + slot_of(networks(rows + x + 1))],
      values[row + slot_of(networks(rows + x + 2))],
      values[row + slot_of(networks(rows + x + 3))],
    );
    store_residual(residual_word(block, x, share.line), round_shift(quad, shift));
  }
}
