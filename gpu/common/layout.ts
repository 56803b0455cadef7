/** What the host and `common.wgsl` must agree on. */

/**
 * Words of `work` that belong to one dispatch: its arguments, the index of its first workgroup, and where in
 * `frames` its frame and its source start.
 */
export const DISPATCH_WORDS = 10;
export const DISPATCH_FIRST_GROUP = 7;
export const DISPATCH_FRAME = 8;
export const DISPATCH_SOURCE = 9;

// The `Picture` uniform, as indices of words. It starts with the format words of the kernels' picture descriptor.
/** Where in `work` the words of dispatch 0 are. */
export const UNIFORM_DISPATCHES = 16;
export const UNIFORM_PLANES = 20;
export const UNIFORM_SECTION_STARTS = 32;
export const UNIFORM_SECTION_WORDS = 64;
/** Frame descriptors, with offsets and strides in words. */
export const UNIFORM_REFERENCES = 96;
