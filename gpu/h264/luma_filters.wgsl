// The whole and half positions of luma (8.4.2.2.1), each for a lane's column of four samples.

// Nine values down a column, from two rows above a block to three below: all that the vertical filter reads.
struct Column {
  above: vec2i,
  block: vec4i,
  below: vec3i,
}

// 4, in a form that keeps compilers from unrolling the loops below into each of sixteen paths. Software adapters
// run every path for every lane, but leave a loop after one turn if no lane is in it.
fn block_rows() -> i32 {
  return min(picture.height, 4);
}

fn shifted_up(column: Column, last: i32) -> Column {
  return Column(vec2i(column.above.y, column.block.x), vec4i(column.block.yzw, column.below.x), vec3i(column.below.yz, last));
}

fn horizontal_sum(window: Window, y: i32) -> i32 {
  let outer = window_sample(window, -2, y) + window_sample(window, 3, y);
  let middle = window_sample(window, -1, y) + window_sample(window, 2, y);
  return outer - 5 * middle + 20 * (window_sample(window, 0, y) + window_sample(window, 1, y));
}

// The horizontal sums of rows `first` to `last`, which end up at the bottom of the column.
fn horizontal_sums(window: Window, first: i32, last: i32) -> Column {
  var column: Column;
  for (var y = first; y <= last; y++) { column = shifted_up(column, horizontal_sum(window, y)); }
  return column;
}

fn vertical_sums(column: Column) -> vec4i {
  let outer = vec4i(column.above, column.block.xy) + vec4i(column.block.w, column.below);
  let middle = vec4i(column.above.y, column.block.xyz) + vec4i(column.block.zw, column.below.xy);
  return outer - 5 * middle + 20 * (column.block + vec4i(column.block.yzw, column.below.x));
}

fn scaled(sums: vec4i, shift: u32, depth: u32) -> vec4i {
  return clip_quad(round_shift(sums, shift), depth);
}

// G, or the sample to its right or below.
fn whole(window: Window, x: i32, y: i32) -> vec4i {
  var samples: vec4i;
  for (var row = y; row < y + block_rows(); row++) { samples = vec4i(samples.yzw, window_sample(window, x, row)); }
  return samples;
}

// b, or with `y` 1 s.
fn half_across(window: Window, y: i32, depth: u32) -> vec4i {
  let column = horizontal_sums(window, y, y + block_rows() - 1);
  return scaled(vec4i(column.block.w, column.below), 5, depth);
}

// h, or with `x` 1 m.
fn half_down(window: Window, x: i32, depth: u32) -> vec4i {
  var column: Column;
  for (var y = -2; y <= block_rows() + 2; y++) { column = shifted_up(column, window_sample(window, x, y)); }
  return scaled(vertical_sums(column), 5, depth);
}

// j.
fn centre(window: Window, depth: u32) -> vec4i {
  return scaled(vertical_sums(horizontal_sums(window, -2, block_rows() + 2)), 10, depth);
}

fn mean(a: vec4i, b: vec4i) -> vec4i {
  return (a + b + 1) >> vec4u(1);
}
