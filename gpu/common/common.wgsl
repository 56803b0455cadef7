// Bindings and accessors that every shader starts with. Indices, offsets and strides count 32-bit words.
//
// Storage has no 8- or 16-bit types, so samples are written as quads: four neighbours in a row, starting at a
// multiple of 4. Only one invocation of a dispatch may write a quad. SAMPLE_BYTES is a constant of the pipeline.

struct Plane {
  offset: i32,
  stride: i32,
  width: i32,
  height: i32,
}

// Always the whole frame, both fields.
struct Reference {
  plane: array<Plane, 3>,
  crop_width: i32,
  crop_height: i32,
  padding: vec2i,
}

struct Picture {
  width: i32,
  // Half the frame's for a field.
  height: i32,
  planes: i32,
  chroma_shift_x: u32,
  chroma_shift_y: u32,
  luma_depth: u32,
  chroma_depth: u32,
  sample_bytes: i32,
  // One of the STRUCTURE_ values.
  structure: i32,
  band_height: i32,
  bands: i32,
  reference_count: i32,
  crop_width: i32,
  crop_height: i32,
  padding: vec2i,
  // Where in `work` the words of dispatch 0 are.
  dispatches: i32,
  more_padding: vec2i,
  // The picture's own rows, from the start of the frame or of the source: for a field, every other one.
  plane: array<Plane, 3>,
  section_starts: array<vec4i, MAX_SECTIONS / 4>,
  section_words: array<vec4i, MAX_SECTIONS / 4>,
  // By index of the header's `references`.
  references: array<Reference, MAX_REFERENCES>,
}

@group(0) @binding(0) var<uniform> picture: Picture;
@group(0) @binding(1) var<storage, read> control: array<i32>;
@group(0) @binding(2) var<storage, read> work: array<i32>;
// Every frame of the stream: the one that is written, the source of a filter, and the references.
@group(0) @binding(3) var<storage, read_write> frames: array<u32>;
@group(0) @binding(4) var<storage, read_write> residual: array<i32>;
@group(0) @binding(5) var<storage, read_write> scratch: array<i32>;
@group(1) @binding(0) var<uniform> dispatch_number: i32;
@group(2) @binding(0) var<storage, read> constant_tables: array<i32>;

// ---- The dispatch

fn argument(index: i32) -> i32 {
  return work[picture.dispatches + dispatch_number * DISPATCH_WORDS + index];
}

// Numbers the workgroups of a dispatch that was given a plain count.
fn group_index(workgroup_id: vec3u) -> i32 {
  return i32(workgroup_id.x) + argument(DISPATCH_FIRST_GROUP);
}

// ---- Control data. `section` is an index of `Codec.sections`.

// Where a section starts in `control`.
fn section_start(section: i32) -> i32 {
  return picture.section_starts[section >> 2][section & 3];
}

fn section_length(section: i32) -> i32 {
  return picture.section_words[section >> 2][section & 3];
}

fn section_word(section: i32, index: i32) -> i32 {
  return control[section_start(section) + index];
}

fn section_u8(section: i32, index: i32) -> i32 {
  return bit_field(section_word(section, index >> 2), u32(index & 3) * 8, 8);
}

fn section_i8(section: i32, index: i32) -> i32 {
  return signed_field(section_word(section, index >> 2), u32(index & 3) * 8, 8);
}

fn section_u16(section: i32, index: i32) -> i32 {
  return bit_field(section_word(section, index >> 1), u32(index & 1) * 16, 16);
}

// An unsigned field of fewer than 32 bits.
fn bit_field(word: i32, shift: u32, bits: u32) -> i32 {
  return i32((u32(word) >> shift) & ((1u << bits) - 1));
}

fn signed_field(word: i32, shift: u32, bits: u32) -> i32 {
  return (word << (32 - shift - bits)) >> (32 - bits);
}

// The two signed halves of a word, the low one first.
fn unpack_halves(word: i32) -> vec2i {
  return vec2i(word << 16, word) >> vec2u(16);
}

// The four signed bytes of a word, the lowest first.
fn unpack_signed_bytes(word: i32) -> vec4i {
  return (vec4i(word) << vec4u(24, 16, 8, 0)) >> vec4u(24);
}

fn pack_halves(halves: vec2i) -> i32 {
  return (halves.x & 0xffff) | (halves.y << 16);
}

// ---- Samples

const SAMPLES_PER_WORD_LOG2: u32 = 3 - SAMPLE_BYTES;

fn bit_depth(plane: i32) -> u32 {
  return select(picture.chroma_depth, picture.luma_depth, plane == 0);
}

// Log2 of a plane's subsampling.
fn plane_shift(plane: i32) -> vec2u {
  return select(vec2u(picture.chroma_shift_x, picture.chroma_shift_y), vec2u(0), plane == 0);
}

fn clip_sample(value: i32, depth: u32) -> i32 {
  return clamp(value, 0, (1i << depth) - 1);
}

fn clip_quad(quad: vec4i, depth: u32) -> vec4i {
  return clamp(quad, vec4i(0), vec4i((1i << depth) - 1));
}

// One field of a frame's plane; parity 1 is the bottom one.
fn field_of(plane: Plane, parity: i32) -> Plane {
  return Plane(plane.offset + parity * plane.stride, 2 * plane.stride, plane.width, plane.height >> 1);
}

fn word_index(plane: Plane, x: i32, y: i32) -> i32 {
  return plane.offset + y * plane.stride + (x >> SAMPLES_PER_WORD_LOG2);
}

fn sample_of_word(word: u32, x: i32) -> i32 {
  const BITS: u32 = 8 * SAMPLE_BYTES;
  return i32((word >> ((u32(x) * BITS) & 31)) & ((1u << BITS) - 1));
}

fn unpack_bytes(word: u32) -> vec4i {
  return vec4i((vec4u(word) >> vec4u(0, 8, 16, 24)) & vec4u(0xff));
}

fn unpack_shorts(low: u32, high: u32) -> vec4i {
  return vec4i((vec4u(low, low, high, high) >> vec4u(0, 16, 0, 16)) & vec4u(0xffff));
}

fn quad_at(at: i32) -> vec4i {
  if SAMPLE_BYTES == 1 { return unpack_bytes(frames[at]); }
  return unpack_shorts(frames[at], frames[at + 1]);
}

fn load_sample(plane: Plane, x: i32, y: i32) -> i32 {
  return sample_of_word(frames[argument(DISPATCH_FRAME) + word_index(plane, x, y)], x);
}

fn load_quad(plane: Plane, x: i32, y: i32) -> vec4i {
  return quad_at(argument(DISPATCH_FRAME) + word_index(plane, x, y));
}

// The samples must be within range.
fn store_quad(plane: Plane, x: i32, y: i32, quad: vec4i) {
  let at = argument(DISPATCH_FRAME) + word_index(plane, x, y);
  let samples = vec4u(quad);
  if SAMPLE_BYTES == 1 {
    frames[at] = samples.x | (samples.y << 8) | (samples.z << 16) | (samples.w << 24);
  } else {
    frames[at] = samples.x | (samples.y << 16);
    frames[at + 1] = samples.z | (samples.w << 16);
  }
}

fn source_sample(plane: Plane, x: i32, y: i32) -> i32 {
  return sample_of_word(frames[argument(DISPATCH_SOURCE) + word_index(plane, x, y)], x);
}

fn source_quad(plane: Plane, x: i32, y: i32) -> vec4i {
  return quad_at(argument(DISPATCH_SOURCE) + word_index(plane, x, y));
}

fn reference_plane(index: i32, plane: i32) -> Plane {
  return picture.references[index].plane[plane];
}

// Any position: outside the plane's width and height, its edge samples repeat.
fn reference_sample(plane: Plane, x: i32, y: i32) -> i32 {
  let column = clamp(x, 0, plane.width - 1);
  return sample_of_word(frames[word_index(plane, column, clamp(y, 0, plane.height - 1))], column);
}

// The same for a quad, in a plane whose width is a multiple of 4.
fn reference_quad(plane: Plane, x: i32, y: i32) -> vec4i {
  let quad = quad_at(word_index(plane, clamp(x, 0, plane.width - 4), clamp(y, 0, plane.height - 1)));
  return select(select(quad, quad.xxxx, x < 0), quad.wwww, x >= plane.width);
}
