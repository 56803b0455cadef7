// Finds a lane's part of a batch of transform blocks.

struct Share {
  block: Transform,
  // The lane's row, or column, of the block.
  line: i32,
  // False for the lanes of an empty slot, whose block is the batch's first.
  is_used: bool,
}

fn share_of(workgroup_id: vec3u, lane: i32) -> Share {
  let batch = batch_of(workgroup_id);
  let side = transform_at(block_in_slot(batch, 0)).side;
  let slot = lane / side;
  return Share(transform_at(block_in_slot(batch, slot)), lane & (side - 1), slot < batch.count);
}
