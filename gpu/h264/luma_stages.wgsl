// The compute phase of the multi-stage kernel: all positions go through the same five stages, and pass over those
// they do not need (the paper's table I). The first four each fill a buffer, and the last averages two of them.

const BUFFER_WHOLE = 0;
const BUFFER_ACROSS = 1;
const BUFFER_DOWN = 2;
const BUFFER_CENTRE = 3;

var<workgroup> buffers: array<vec4i, 4 * LANES>;

fn interpolate(lane: i32, window: Window, fraction: vec2i, depth: u32) -> vec4i {
  let next = vec2i(fraction == vec2i(3));
  let is_odd = (fraction & vec2i(1)) != vec2i(0);
  let needs_centre = all(fraction != vec2i(0)) && !all(is_odd);
  let needs_down = fraction.y != 0 && fraction.x != 2;

  buffers[BUFFER_WHOLE * LANES + lane] = whole(window, next.x, next.y);
  var sums: Column;
  if fraction.x != 0 {
    sums = horizontal_sums(window, -2, 6);
    let rows = select(sums.block, vec4i(sums.block.yzw, sums.below.x), next.y == 1);
    buffers[BUFFER_ACROSS * LANES + lane] = scaled(rows, 5, depth);
  }
  if needs_down { buffers[BUFFER_DOWN * LANES + lane] = half_down(window, next.x, depth); }
  if needs_centre { buffers[BUFFER_CENTRE * LANES + lane] = scaled(vertical_sums(sums), 10, depth); }

  // The two buffers of each position, as hexadecimal digits by x from the lowest: a row for each y.
  let firsts = vec4i(0x1110, 0x1112, 0x2322, 0x1112)[fraction.y];
  let seconds = vec4i(0x0100, 0x2320, 0x3332, 0x2320)[fraction.y];
  let digit = u32(4 * fraction.x);
  let first = buffers[bit_field(firsts, digit, 4) * LANES + lane];
  return mean(first, buffers[bit_field(seconds, digit, 4) * LANES + lane]);
}
