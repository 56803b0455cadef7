/** What a shader that works on batches starts with. */
export const BATCH_FILES: readonly string[] = [
  "common/residual.wgsl",
  "common/block_batches.wgsl",
  "vp9/transforms.wgsl",
  "vp9/batches.wgsl",
];
