// Finds a lane's part of a batch of transform blocks. Argument 0 is where the batches start in `work`.

struct Share {
  block: Transform,
  // The lane's row, or column, of the block.
  line: i32,
  // False for the lanes of an empty slot, whose block is the batch's first.
  is_used: bool,
}

fn share_of(workgroup_id: vec3u, lane: i32) -> Share {
  let batch = argument(0) + group_index(workgroup_id) * BATCH_SLOTS;
  let first = transform_at(work[batch]);
  let index = work[batch + lane / first.side];
  let is_used = index != NO_RECORD;
  return Share(transform_at(select(work[batch], index, is_used)), lane & (first.side - 1), is_used);
}
