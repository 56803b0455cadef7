// Motion compensation (VP9 specification, section 8.5.2). A workgroup takes a superblock, and a lane all planes of one
// cell. Argument 1 is the number of superblock columns.

const SCALE_SHIFT = 14;
const MAX_SCALE = 2 << SCALE_SHIFT;

// Where the record of each cell's block starts in `control`.
var<workgroup> cell_blocks: array<i32, SUPERBLOCK_CELLS * SUPERBLOCK_CELLS>;

struct Block {
  at: i32,
  modes: i32,
  // Both in cells.
  corner: vec2i,
  span: vec2i,
  is_split: bool,
}

fn block_at(at: i32) -> Block {
  let modes = control[at + BLOCK_MODES];
  let units = vec2i(1) << vec2u(vec2i(bit_field(modes, MODES_WIDTH, 3), bit_field(modes, MODES_HEIGHT, 3)));
  return Block(at, modes, unpack_halves(control[at + BLOCK_PLACE]), (units + 1) / 2, any(units == vec2i(1)));
}

fn quarter_vector(block: Block, quarter: i32, list: i32) -> vec2i {
  return unpack_halves(control[block.at + BLOCK_QUARTERS + 2 * quarter + list]);
}

// The vector of a cell's `part`th unit in a plane: in a block under 8x8, the mean of the quarters that it covers.
fn unit_vector(block: Block, list: i32, part: i32, shift: vec2u) -> vec2i {
  if !block.is_split { return quarter_vector(block, 0, list); }
  let right = i32(shift.x);
  let below = 2 * i32(shift.y);
  let sum = quarter_vector(block, part, list) + quarter_vector(block, part + right, list) +
    quarter_vector(block, part + below, list) + quarter_vector(block, part + right + below, list);
  return (sum + 2 + (sum >> vec2u(31))) >> vec2u(2);
}

// In two parts, because the whole product needs more than 32 bits.
fn scaled(value: vec2i, scale: vec2i) -> vec2i {
  return (value >> vec2u(SCALE_SHIFT)) * scale + (((value & vec2i((1 << SCALE_SHIFT) - 1)) * scale) >> vec2u(SCALE_SHIFT));
}

// Section 8.5.2.3. `offset` is that of the unit from the corner of its block, in samples of the plane.
fn predict_unit(block: Block, list: i32, plane_index: i32, part: i32, offset: vec2i) -> Unit {
  let index = bit_field(block.modes, MODES_REFERENCE + 2 * u32(list), 2) - LAST_FRAME;
  let shift = plane_shift(plane_index);
  let shown = vec2i(picture.references[index].crop_width, picture.references[index].crop_height);
  let scale = min(vec2i(MAX_SCALE), (shown << vec2u(SCALE_SHIFT)) / vec2i(picture.crop_width, picture.crop_height));
  var plane = reference_plane(index, plane_index);
  plane.width = (shown.x + i32(shift.x)) >> shift.x;
  plane.height = (shown.y + i32(shift.y)) >> shift.y;

  let cells_after = vec2i(picture.width, picture.height) / 8 - block.span - block.corner;
  let margin = 16 * (((8 * block.span) >> shift) + 4);
  let vector = clamp(
    (2 * unit_vector(block, list, part, shift)) >> shift,
    ((-128 * block.corner) >> shift) - margin,
    ((128 * cells_after) >> shift) + margin - 16,
  );
  // Each unit of a split block is scaled on its own. Other blocks step on from their corner.
  let own = select(vec2i(0), offset, block.is_split);
  let whole = scaled(((8 * block.corner) >> shift) + own, scale);
  let fraction = scaled(16 * (8 * block.corner + own), scale) & vec2i(15);
  let advance = scaled(vec2i(16), scale);
  let start = 16 * whole + fraction + scaled(vector, scale) + (offset - own) * advance;
  return interpolate_unit(plane, bit_field(block.modes, MODES_INTERPOLATION, 2), start, advance);
}

fn mean_of(a: vec4i, b: vec4i) -> vec4i {
  return (a + b + 1) >> vec4u(1);
}

fn predict_cell(block: Block, cell: vec2i) {
  let lists = select(1, 2, bit_field(block.modes, MODES_SECOND_REFERENCE, 2) != 0);
  for (var plane_index = 0; plane_index < 3; plane_index++) {
    let shift = plane_shift(plane_index);
    let plane = picture.plane[plane_index];
    for (var part = 0; part < (4i >> (shift.x + shift.y)); part++) {
      let corner = ((8 * cell) >> shift) + 4 * vec2i(part & i32(1 - shift.x), part >> (1 - shift.x));
      var unit = Unit();
      for (var list = 0; list < lists; list++) {
        let next = predict_unit(block, list, plane_index, part, corner - ((8 * block.corner) >> shift));
        if list == 0 { unit = next; }
        unit = Unit(mean_of(unit[0], next[0]), mean_of(unit[1], next[1]), mean_of(unit[2], next[2]), mean_of(unit[3], next[3]));
      }
      store_patch(plane, corner, false, unit);
    }
  }
}

@compute @workgroup_size(SUPERBLOCK_CELLS, SUPERBLOCK_CELLS)
fn main(
  @builtin(workgroup_id) workgroup_id: vec3u,
  @builtin(global_invocation_id) global_id: vec3u,
  @builtin(local_invocation_index) lane: u32,
) {
  let entry = (i32(workgroup_id.y) * argument(1) + i32(workgroup_id.x)) * SUPERBLOCK_WORDS + SUPERBLOCK_FIRST_BLOCK;
  let index = section_word(SECTION_SUPERBLOCKS, entry) + i32(lane);
  if index < section_word(SECTION_SUPERBLOCKS, entry + SUPERBLOCK_WORDS) {
    let block = block_at(section_start(SECTION_BLOCKS) + index * BLOCK_WORDS);
    for (var covered = 0; covered < block.span.x * block.span.y; covered++) {
      let cell = (block.corner + vec2i(covered % block.span.x, covered / block.span.x)) & vec2i(SUPERBLOCK_CELLS - 1);
      cell_blocks[cell.y * SUPERBLOCK_CELLS + cell.x] = block.at;
    }
  }
  workgroupBarrier();
  let cell = vec2i(global_id.xy);
  if 8 * cell.x >= picture.width || 8 * cell.y >= picture.height { return; }
  let block = block_at(cell_blocks[lane]);
  if bit_field(block.modes, MODES_REFERENCE, 2) != INTRA_FRAME { predict_cell(block, cell); }
}
