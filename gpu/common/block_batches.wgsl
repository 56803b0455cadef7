// For shaders that run on a list from `writeBatches`. Argument 0 says where in `work` the batches are.

struct Batch {
  // Where in `work` the indices of its blocks are.
  members: i32,
  count: i32,
  shape: i32,
}

fn batch_of(workgroup_id: vec3u) -> Batch {
  let at = argument(0) + group_index(workgroup_id) * BATCH_WORDS;
  return Batch(work[at + BATCH_MEMBERS], work[at + BATCH_COUNT], work[at + BATCH_SHAPE]);
}

// Slots from `count` on give the first block, so that spare lanes can go through the barriers with the others.
fn block_in_slot(batch: Batch, slot: i32) -> i32 {
  return work[batch.members + select(0, slot, slot < batch.count)];
}
