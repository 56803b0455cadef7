// The one-dimensional inverse transforms (8.5.12.2, 8.5.13).

// Eight values along a row or column of an 8x8 block.
struct Line {
  low: vec4i,
  high: vec4i,
}

// With 8-bit samples valid streams stay within 16 bits. Damaged ones wrap around there, as they do on the CPU.
fn wrapped(values: vec4i) -> vec4i {
  if SAMPLE_BYTES == 2 { return values; }
  return wrap_16(values);
}

fn transform_4(d: vec4i) -> vec4i {
  let e = vec4i(d.x + d.z, d.x - d.z, (d.y >> 1) - d.w, d.y + (d.w >> 1));
  return e.xyyx + e.wzzw * vec4i(1, 1, -1, -1);
}

// The even inputs go through the 4-point transform.
fn transform_8(line: Line) -> Line {
  let even = transform_4(vec4i(line.low.xz, line.high.xz));
  let d = vec4i(line.low.yw, line.high.yw);
  let more = d + (d >> vec4u(1));
  let e = wrapped(vec4i(d.z - d.y - more.w, d.x + d.w - more.y, d.w - d.x + more.z, d.y + d.z + more.x));
  let quarter = e >> vec4u(2);
  let odd = vec4i(e.w - quarter.x, quarter.y - e.z, e.y + quarter.z, e.x + quarter.w);
  return Line(even + odd, (even - odd).wzyx);
}

fn transform_line(line: Line, is_8x8: bool) -> Line {
  let given = Line(wrapped(line.low), wrapped(line.high));
  if is_8x8 { return transform_8(given); }
  return Line(transform_4(given.low), transform_4(given.high));
}

fn rounded(values: vec4i) -> vec4i {
  if SAMPLE_BYTES == 2 { return (values + 32) >> vec4u(6); }
  return min(wrapped(values) + 32, vec4i(0x7fff)) >> vec4u(6);
}

// An entry of the Hadamard matrix with 2 or 4 rows.
fn hadamard(size: i32, row: i32, column: i32) -> i32 {
  const NEGATIVE_4X4 = 0xa6c0;
  let negative = select(NEGATIVE_4X4 >> u32(4 * row + column), row & column, size == 2);
  return 1 - 2 * (negative & 1);
}
