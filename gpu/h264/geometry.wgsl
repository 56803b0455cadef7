// Where macroblocks lie.

fn picture_columns() -> i32 {
  return picture.width >> 4;
}

// Whether a plane is coded like luma, as all are in 4:4:4.
fn is_full_plane(plane: i32) -> bool {
  return plane == 0 || picture.chroma_shift_x == 0;
}

// A macroblock's width and height in a plane.
fn macroblock_size(plane: i32) -> vec2i {
  return vec2i(16) >> plane_shift(plane);
}

// A macroblock's samples: the rows that it belongs to, and its first sample among them.
struct Area {
  rows: Plane,
  origin: vec2i,
}

// A field macroblock of an MBAFF frame lies in one field, at the row of its pair.
fn area_of(plane: i32, position: vec2i, is_field: bool) -> Area {
  let size = macroblock_size(plane);
  if is_field { return Area(field_of(picture.plane[plane], position.y & 1), size * (position >> vec2u(0, 1))); }
  return Area(picture.plane[plane], size * position);
}
