// Adds the residual of inter blocks to their prediction. A batch's shape is log2 of the lanes that a block has.

@compute @workgroup_size(BATCH_LANES)
fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let batch = batch_of(workgroup_id);
  let lanes = 1i << u32(batch.shape);
  if i32(lane) / lanes >= batch.count { return; }
  let block = transform_at(block_in_slot(batch, i32(lane) / lanes));
  for (var quad = i32(lane) % lanes; quad < quad_count(block); quad += lanes) {
    reconstruct(block, quad, present_quad(block, quad));
  }
}
