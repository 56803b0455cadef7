// Sub-sample interpolation of one 4x4 unit (VP9 specification, section 8.5.2.4). Positions are in sixteenths of a
// reference sample. Argument 0 is where the filter taps are in `work`.

// Four rows of four samples.
alias Unit = Patch;

fn taps_at(interpolation: i32, position: i32) -> i32 {
  return argument(0) + 4 * (16 * interpolation + (position & 15));
}

// 0 for an index outside the filter's eight.
fn tap(interpolation: i32, position: i32, index: i32) -> i32 {
  let pair = work[taps_at(interpolation, position) + ((index & 7) >> 1)];
  return select(signed_field(pair, 16 * u32(index & 1), 16), 0, u32(index) > 7);
}

fn four_taps(at: i32) -> vec4i {
  return vec4i(unpack_halves(work[at]), unpack_halves(work[at + 1]));
}

// The bits of `low` from `shift` up, then those of `high`.
fn funnel(low: u32, high: u32, shift: u32) -> u32 {
  return (low >> shift) | ((high << 1) << (31 - shift));
}

// Twelve samples from any column, all inside the plane.
fn twelve_samples(plane: Plane, x: i32, y: i32) -> array<vec4i, 3> {
  let at = word_index(plane, x, y);
  let shift = (u32(x) * 8 * SAMPLE_BYTES) & 31;
  let words = vec4u(frames[at], frames[at + 1], frames[at + 2], frames[at + 3]);
  let first = vec3u(funnel(words.x, words.y, shift), funnel(words.y, words.z, shift), funnel(words.z, words.w, shift));
  if SAMPLE_BYTES == 1 { return array(unpack_bytes(first.x), unpack_bytes(first.y), unpack_bytes(first.z)); }
  let more = vec3u(frames[at + 4], frames[at + 5], frames[at + 6]);
  return array(
    unpack_shorts(first.x, first.y),
    unpack_shorts(first.z, funnel(words.w, more.x, shift)),
    unpack_shorts(funnel(more.x, more.y, shift), funnel(more.y, more.z, shift)),
  );
}

fn round_sums(sums: vec4i) -> vec4i {
  return clip_quad((sums + 64) >> vec4u(7), picture.luma_depth);
}

// One step a sample, and the whole window inside the plane's width.
fn filter_row_inside(plane: Plane, x: i32, y: i32, front: vec4i, back: vec4i) -> vec4i {
  let window = twelve_samples(plane, x - 3, clamp(y, 0, plane.height - 1));
  let a = window[0];
  let b = window[1];
  let c = window[2];
  return front.x * a + front.y * vec4i(a.yzw, b.x) + front.z * vec4i(a.zw, b.xy) + front.w * vec4i(a.w, b.xyz) +
    back.x * b + back.y * vec4i(b.yzw, c.x) + back.z * vec4i(b.zw, c.xy) + back.w * vec4i(b.w, c.xyz);
}

// `start` is the position of the unit's first sample, and `advance` the distance to the next.
fn interpolate_unit(plane: Plane, interpolation: i32, start: vec2i, advance: vec2i) -> Unit {
  let down = start.y + advance.y * vec4i(0, 1, 2, 3);
  let is_inside = advance.x == 16 && (start.x >> 4) >= 3 && (start.x >> 4) + 9 <= plane.width;
  let front = four_taps(taps_at(interpolation, start.x));
  let back = four_taps(taps_at(interpolation, start.x) + 2);
  // At whole positions only the middle tap counts, and the rows around the unit need not be read.
  let reach = select(vec2i(3, 4), vec2i(0), ((start.y | advance.y) & 15) == 0);
  var sums = Unit();
  for (var y = (down.x >> 4) - reach.x; y <= (down.w >> 4) + reach.y; y++) {
    var row = vec4i(0);
    if is_inside { row = filter_row_inside(plane, start.x >> 4, y, front, back); }
    for (var index = select(0, 32, is_inside); index < 32; index++) {
      let position = start.x + advance.x * (index >> 3);
      let product = tap(interpolation, position, index & 7) * reference_sample(plane, (position >> 4) + (index & 7) - 3, y);
      row += select(vec4i(0), vec4i(product), vec4i(index >> 3) == vec4i(0, 1, 2, 3));
    }
    row = round_sums(row);
    let indices = y + 3 - (down >> vec4u(4));
    sums[0] += row * tap(interpolation, down.x, indices.x);
    sums[1] += row * tap(interpolation, down.y, indices.y);
    sums[2] += row * tap(interpolation, down.z, indices.z);
    sums[3] += row * tap(interpolation, down.w, indices.w);
  }
  return Unit(round_sums(sums[0]), round_sums(sums[1]), round_sums(sums[2]), round_sums(sums[3]));
}
