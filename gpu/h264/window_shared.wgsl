// The shared load phase: whatever their positions, the four lanes of a block copy its 9x9 reference samples to
// workgroup memory, as three aligned quads a row. All lanes of the workgroup must call `open_window` together.

const WINDOW_ROWS = 9;
const WINDOW_QUADS = 3;
const WINDOW_ROW_WORDS = 2 * WINDOW_QUADS;

// Two samples a word.
var<workgroup> windows: array<i32, 16 * WINDOW_ROWS * WINDOW_ROW_WORDS>;

struct Window {
  // Index among all samples in `windows` of the whole sample at or before the first of the lane's column.
  origin: i32,
}

fn open_window(lane: i32, is_used: bool, rows: Plane, origin: vec2i) -> Window {
  let column = lane & 3;
  let corner = origin - vec2i(column + 2, 2);
  let first = (lane >> 2) * WINDOW_ROWS * WINDOW_ROW_WORDS;
  workgroupBarrier();
  for (var i = column; i < WINDOW_ROWS * WINDOW_QUADS && is_used; i += 4) {
    let quad = reference_quad(rows, (corner.x & ~3) + 4 * (i % WINDOW_QUADS), corner.y + i / WINDOW_QUADS);
    windows[first + 2 * i] = pack_halves(quad.xy);
    windows[first + 2 * i + 1] = pack_halves(quad.zw);
  }
  workgroupBarrier();
  return Window(2 * (first + 2 * WINDOW_ROW_WORDS) + (corner.x & 3) + 2 + column);
}

fn window_sample(window: Window, x: i32, y: i32) -> i32 {
  let index = window.origin + 2 * WINDOW_ROW_WORDS * y + x;
  return bit_field(windows[index >> 1], u32(index & 1) * 16, 16);
}
