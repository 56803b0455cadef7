// Adds the residual of inter blocks to their prediction, a row to a lane.

@compute @workgroup_size(BATCH_LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let share = share_of(workgroup_id, i32(lane));
  if !share.is_used { return; }
  let block = share.block;
  let plane = picture.plane[block.plane];
  let y = block.corner.y + share.line;
  for (var x = 0; x < block.side; x += 4) {
    let sum = load_quad(plane, block.corner.x + x, y) + residual_quad(block, x, share.line);
    store_quad(plane, block.corner.x + x, y, clip_quad(sum, picture.luma_depth));
  }
}
