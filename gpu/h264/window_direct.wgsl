// The baseline kernel's load phase, which is none: each lane reads reference samples as its own path needs them.

struct Window {
  rows: Plane,
  // The whole sample at or before the first of the lane's column.
  origin: vec2i,
}

fn open_window(_lane: i32, _is_used: bool, rows: Plane, origin: vec2i) -> Window {
  return Window(rows, origin);
}

fn window_sample(window: Window, x: i32, y: i32) -> i32 {
  return reference_sample(window.rows, window.origin.x + x, window.origin.y + y);
}
