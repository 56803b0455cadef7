// Copies the rows of a field from `source` into the frame that it shares with the other field.

@compute @workgroup_size(WEAVE_LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let plane = picture.plane[id.z];
  let x = 4 * i32(id.x);
  let y = i32(id.y);
  if x < plane.width && y < plane.height { store_quad(plane, x, y, source_quad(plane, x, y)); }
}
