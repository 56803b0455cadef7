// What every AV1 shader starts with. Sections cited in this folder are those of the AV1 specification.

const COLUMNS = vec4i(0, 1, 2, 3);

fn round2(value: i32, shift: u32) -> i32 {
  return (value + ((1i << shift) >> 1)) >> shift;
}

fn frame_word(index: i32) -> i32 {
  return section_word(SECTION_FRAME, index);
}

// The size of a plane, given that of luma.
fn plane_size(plane: i32, luma: vec2i) -> vec2i {
  return (luma + vec2i(plane_shift(plane))) >> plane_shift(plane);
}

fn shown_size(plane: i32) -> vec2i {
  return plane_size(plane, vec2i(picture.crop_width, picture.crop_height));
}

fn is_in_plane(plane: Plane, at: vec2i) -> bool {
  return at.x < plane.width && at.y < plane.height;
}

// Counts areas of 64x64 luma samples in raster order.
fn area_index(area: vec2i) -> i32 {
  return area.y * ((picture.width + 63) >> 6) + area.x;
}

// InterRound0 (section 7.11.3.2).
fn first_rounding() -> u32 {
  return select(3u, 5u, picture.luma_depth == 12);
}

// ---- The standard's tables, which come with the work lists. `table` is a TABLE_ value.

fn table_word(table: i32, index: i32) -> i32 {
  return work[work[LISTS + MAX_LISTS * LIST_WORDS + table * ENTRY_WORDS + ENTRY_AT] + index];
}

fn table_u8(table: i32, index: i32) -> i32 {
  return bit_field(table_word(table, index >> 2), u32(index & 3) * 8, 8);
}

fn table_i16(table: i32, index: i32) -> i32 {
  return signed_field(table_word(table, index >> 1), u32(index & 1) * 16, 16);
}

// Entries 4 * `index` and on of a table of 16-bit values.
fn table_quad(table: i32, index: i32) -> vec4i {
  return vec4i(unpack_halves(table_word(table, 2 * index)), unpack_halves(table_word(table, 2 * index + 1)));
}
