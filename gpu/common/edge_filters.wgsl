// The arithmetic of VP9's and AV1's deblocking filters, for four places along an edge at once (VP9 specification,
// section 8.8.5). The codec supplies `edge_byte`, and its frame section has the sharpness.

// The samples of a 4x4 unit, as four lines that run along the edge.
alias Unit = Patch;

// The samples before the edge, p7 to p0, and after it, q0 to q7.
var<private> lines: array<vec4i, 16>;

// One unit across the edges of a direction.
fn across(direction: i32) -> vec2i {
  return vec2i(1 - direction, direction);
}

fn store_unit(plane: Plane, direction: i32, unit: vec2i, samples: Unit) {
  store_patch(plane, 4 * unit, direction == VERTICAL_EDGES, samples);
}

// Units 0 and 1 lie before the edge, 2 and 3 after it.
fn set_unit(index: i32, samples: Unit) {
  lines[4 * index] = samples[0];
  lines[4 * index + 1] = samples[1];
  lines[4 * index + 2] = samples[2];
  lines[4 * index + 3] = samples[3];
}

fn unit_of(index: i32) -> Unit {
  return Unit(lines[4 * index], lines[4 * index + 1], lines[4 * index + 2], lines[4 * index + 3]);
}

fn p(index: i32) -> vec4i {
  return lines[7 - index];
}

fn q(index: i32) -> vec4i {
  return lines[8 + index];
}

// The larger of the differences between samples `far` and `near` from the edge, on its two sides.
fn spread(far: i32, near: i32) -> vec4i {
  return max(abs(p(far) - p(near)), abs(q(far) - q(near)));
}

fn at_depth(value: i32) -> vec4i {
  return vec4i(value << (picture.luma_depth - 8));
}

fn is_flat(unevenness: vec4i) -> vec4<bool> {
  return unevenness <= at_depth(1);
}

// filter_mask (section 8.8.4), given the largest difference between neighbours that the filter looks at.
fn filter_mask(level: i32, roughness: vec4i) -> vec4<bool> {
  let sharpness = section_word(SECTION_FRAME, FRAME_SHARPNESS);
  let limit = clamp(level >> (u32(sharpness > 0) + u32(sharpness > 4)), 1, select(MAX_LEVEL, 9 - sharpness, sharpness > 0));
  let step_size = 2 * abs(p(0) - q(0)) + abs(p(1) - q(1)) / 2;
  return (roughness <= at_depth(limit)) & (step_size <= at_depth(2 * (level + 2) + limit));
}

fn clamp_signed(value: vec4i) -> vec4i {
  return clamp(value, -at_depth(128), at_depth(128) - 1);
}

fn narrow_filter(level: i32, mask: vec4<bool>) {
  let is_calm = spread(1, 0) <= at_depth(level >> 4);
  let outer = select(clamp_signed(p(1) - q(1)), vec4i(0), is_calm);
  let base = select(vec4i(0), clamp_signed(outer + 3 * (q(0) - p(0))), mask);
  let down = clamp_signed(base + 4) >> vec4u(3);
  let up = clamp_signed(base + 3) >> vec4u(3);
  let half = select(vec4i(0), (down + 1) >> vec4u(1), is_calm);
  lines[6] = clip_quad(p(1) + half, picture.luma_depth);
  lines[7] = clip_quad(p(0) + up, picture.luma_depth);
  lines[8] = clip_quad(q(0) - down, picture.luma_depth);
  lines[9] = clip_quad(q(1) - half, picture.luma_depth);
}

// The wide filters keep a sum over a window that slides across the edge, and add the middle of it once more.
// Every index is a constant, so that the samples can stay in registers.

struct Window {
  samples: array<vec4i, 16>,
  sum: vec4i,
  mask: vec4<bool>,
  // How many lines on each side are changed, and how many of an output's neighbours on each side count twice.
  reach: i32,
  doubled: i32,
  shift: u32,
}

fn window_sample(window: ptr<function, Window>, index: i32) -> vec4i {
  return (*window).samples[clamp(index, 7 - (*window).reach, 8 + (*window).reach)];
}

// Moves the window on to be centred on a line, and filters that line if it is within reach.
fn slide(window: ptr<function, Window>, index: i32) {
  let reach = (*window).reach;
  if index < 8 - reach || index > 7 + reach { return; }
  (*window).sum += window_sample(window, index + reach) - window_sample(window, index - reach - 1);
  let middle = (*window).samples[index] + (*window).doubled * ((*window).samples[index - 1] + (*window).samples[index + 1]);
  lines[index] = select(lines[index], ((*window).sum + middle) >> vec4u((*window).shift), (*window).mask);
}

fn wide_filter(mask: vec4<bool>, reach: i32, doubled: i32, shift: u32) {
  // The window starts centred on the outermost sample that is read, which stands in for those beyond it.
  var sum = (1i << (shift - 1)) + (reach + 1) * p(reach) + p(0) + p(1);
  if reach > 2 { sum += p(2); }
  if reach > 3 { sum += p(3) + p(4) + p(5); }
  if reach > 6 { sum += p(6); }
  var window = Window(lines, sum, mask, reach, doubled, shift);
  slide(&window, 1);
  slide(&window, 2);
  slide(&window, 3);
  slide(&window, 4);
  slide(&window, 5);
  slide(&window, 6);
  slide(&window, 7);
  slide(&window, 8);
  slide(&window, 9);
  slide(&window, 10);
  slide(&window, 11);
  slide(&window, 12);
  slide(&window, 13);
  slide(&window, 14);
}
