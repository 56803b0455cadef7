// The deblocked rows around the borders between stripes, which CDEF saves for loop restoration. They are laid out
// like the borders section: in each plane, BORDER_ROWS for each border. Border n, from 1, is the top of stripe n.

// The first row of a stripe. That of the first lies above the picture.
fn stripe_top(plane: i32, stripe: i32) -> i32 {
  return (64 * stripe - STRIPE_OFFSET) >> plane_shift(plane).y;
}

fn stripe_of(plane: i32, y: i32) -> i32 {
  return ((y << plane_shift(plane).y) + STRIPE_OFFSET) >> 6;
}

// The saved rows of one plane of a picture that is `luma_width` wide.
fn border_plane(plane: i32, luma_width: i32) -> Plane {
  let rows = BORDER_ROWS * (picture.height >> 6);
  let width = luma_width >> plane_shift(plane).x;
  let before = select(luma_width + (plane - 1) * width, 0, plane == 0);
  return Plane(rows * (before >> SAMPLES_PER_WORD_LOG2), width >> SAMPLES_PER_WORD_LOG2, width, rows);
}

// Which of the saved rows a row of the plane is, or -1.
fn border_row(plane: i32, y: i32) -> i32 {
  let border = stripe_of(plane, y + BORDER_ROWS / 2);
  let row = y + BORDER_ROWS / 2 - stripe_top(plane, border);
  return select(-1, BORDER_ROWS * (border - 1) + row, row < BORDER_ROWS && border > 0 && border <= picture.height >> 6);
}

// The one or two words of a quad.
fn packed_quad(quad: vec4i) -> vec2i {
  if SAMPLE_BYTES == 1 { return vec2i(quad.x | (quad.y << 8) | (quad.z << 16) | (quad.w << 24), 0); }
  return vec2i(pack_halves(quad.xy), pack_halves(quad.zw));
}
