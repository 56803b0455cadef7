/** What a shader that works on batches of transform blocks starts with. */
export const TRANSFORM_FILES: readonly string[] = [
  "common/residual.wgsl",
  "common/block_batches.wgsl",
  "hevc/transforms.wgsl",
];
