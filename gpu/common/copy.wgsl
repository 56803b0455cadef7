// Copies the picture's rows, which for a field are every other one, from the source to the frame.

@compute @workgroup_size(ROW_LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let plane = picture.plane[id.z];
  let x = 4 * i32(id.x);
  let y = i32(id.y);
  if x < plane.width && y < plane.height { store_quad(plane, x, y, source_quad(plane, x, y)); }
}
