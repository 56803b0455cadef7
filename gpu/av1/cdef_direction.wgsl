// The direction of an 8x8 block (section 7.15.2). Each of its eight lanes tries one.

// Which of a direction's 15 lines the samples of a quad lie on.
fn lines_of(direction: i32, x: vec4i, y: i32) -> vec4i {
  switch direction {
    case 0: { return y + x; }
    case 1: { return y + x / 2; }
    case 2: { return vec4i(y); }
    case 3: { return 3 + y - x / 2; }
    case 4: { return 7 + y - x; }
    case 5: { return 3 - y / 2 + x; }
    case 6: { return x; }
    default: { return y / 2 + x; }
  }
}

fn direction_cost(corner: vec2i, direction: i32) -> i32 {
  // For each line, 16 times the sum of its samples plus their number.
  var lines: array<i32, 15>;
  for (var quad = 0; quad < 16; quad++) {
    let at = vec2i(4 * (quad & 1), quad >> 1);
    let samples = source_quad(picture.plane[0], corner.x + at.x, corner.y + at.y) >> vec4u(picture.luma_depth - 8);
    let terms = 16 * (samples - 128) + 1;
    let line = lines_of(direction, at.x + COLUMNS, at.y);
    lines[line.x] += terms.x;
    lines[line.y] += terms.y;
    lines[line.z] += terms.z;
    lines[line.w] += terms.w;
  }
  var cost = 0;
  for (var line = 0; line < 15; line++) {
    let sum = lines[line] >> 4;
    cost += sum * sum * (840 / max(1, lines[line] & 15));
  }
  return cost;
}
