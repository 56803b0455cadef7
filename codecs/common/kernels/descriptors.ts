/**
 * The structures through which the pipeline hands pictures and frames to kernels, as indices of 32-bit words.
 * Like every layout file, this holds only constants, so TypeScript, AssemblyScript and WGSL can all use it.
 */

/** The module's constant tables lie below this address. */
export const STATIC_BYTES = 1048576;
/** Each thread's own memory. Pages that are never touched cost nothing. */
export const SCRATCH_BYTES = 8388608;
/** Kernels may read, but not write, this far before and after any section, carry buffer or frame. */
export const OVERREAD_BYTES = 64;
export const CACHE_LINE_BYTES = 64;

export const MAX_SECTIONS = 32;
export const MAX_REFERENCES = 32;

// Indices of `HYBRID_STAGES`.
export const STAGE_DIT = 1;
export const STAGE_PREDICT = 2;
export const STAGE_DEBLOCK = 3;

// Picture descriptor. The words before PICTURE_FORMAT_WORDS restate the picture's header.
export const PICTURE_WIDTH = 0;
/** Of the picture: half the frame's height for a field. */
export const PICTURE_HEIGHT = 1;
export const PICTURE_PLANES = 2;
export const PICTURE_CHROMA_SHIFT_X = 3;
export const PICTURE_CHROMA_SHIFT_Y = 4;
export const PICTURE_LUMA_DEPTH = 5;
export const PICTURE_CHROMA_DEPTH = 6;
/** 1 or 2. */
export const PICTURE_SAMPLE_BYTES = 7;
/** One of the STRUCTURE_ values. */
export const PICTURE_STRUCTURE = 8;
export const PICTURE_BAND_HEIGHT = 9;
export const PICTURE_BANDS = 10;
export const PICTURE_REFERENCE_COUNT = 11;
export const PICTURE_CROP_WIDTH = 12;
export const PICTURE_CROP_HEIGHT = 13;
export const PICTURE_FORMAT_WORDS = 16;
/** 0, or the first fault that parsing met: a key of `Codec.faults`. */
export const PICTURE_FAULT = 16;
export const PICTURE_CARRY = 17;
/** Address of a buffer of 16 frame rows in which a codec's passes may keep samples from one band to the next. */
export const PICTURE_LINE_BUFFER = 18;
export const PICTURE_SECTION_ADDRESSES = 32;
/** The capacity of a reserved section, until a kernel replaces it by the size it used. */
export const PICTURE_SECTION_BYTES = 64;
/** Addresses of frame descriptors. */
export const PICTURE_REFERENCES = 96;
/** Addresses of the carry buffers of `parseSources`. */
export const PICTURE_PARSE_SOURCES = 128;
export const PICTURE_WORDS = 160;

export const STRUCTURE_FRAME = 0;
export const STRUCTURE_TOP_FIELD = 1;
export const STRUCTURE_BOTTOM_FIELD = 2;

// Frame descriptor: three planes, then the size that is shown. It always describes the whole frame.
export const PLANE_ADDRESS = 0;
/** In bytes. */
export const PLANE_STRIDE = 1;
export const PLANE_WIDTH = 2;
export const PLANE_HEIGHT = 3;
export const PLANE_WORDS = 4;
export const FRAME_CROP_WIDTH = 12;
export const FRAME_CROP_HEIGHT = 13;
export const FRAME_WORDS = 16;
