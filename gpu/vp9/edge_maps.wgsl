// Reads the edge maps. Arguments 0 to 2 are where they start in `work`, how many a superblock has, and the number of
// superblock columns.

// The edge byte of the left or the top side of a unit of a plane.
fn edge_byte(plane: i32, direction: i32, unit: vec2i) -> i32 {
  let units_log2 = vec2u(4) - plane_shift(plane);
  let superblock = unit >> units_log2;
  let inside = unit - (superblock << units_log2);
  let place = select(inside.yx, inside, direction == VERTICAL_EDGES);
  let map = (superblock.y * argument(2) + superblock.x) * argument(1) + min(plane, argument(1) - 1);
  let byte = map * EDGE_MAP_BYTES + direction * EDGE_DIRECTION_BYTES + place.x * EDGE_LINE_BYTES + place.y;
  return bit_field(work[argument(0) + (byte >> 2)], 8 * u32(byte & 3), 8);
}
