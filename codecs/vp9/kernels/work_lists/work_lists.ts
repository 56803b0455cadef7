/** A pass's kernel that writes the frame's work lists for the GPU, all in its first band. */

import { PICTURE_BANDS } from "../../../common/kernels/descriptors.ts";
import { sectionBytes } from "../../../common/kernels/picture.ts";
import { bitField, setWord, word, wordAt } from "../../../common/kernels/words.ts";
import { ENTRY_AT, ENTRY_ITEMS, ENTRY_WORDS } from "../../../common/kernels/work_list_layout.ts";
import * as lists from "../../../common/kernels/work_lists.ts";
import * as c from "../../layout/control.ts";
import * as l from "../../layout/work_lists.ts";
import { mapCount, writeEdgeMaps } from "../filter/deblock.ts";
import { firstTransform, superblockColumns, TRANSFORM_BYTES, useGeometry } from "../geometry.ts";
import { writeFilterTaps } from "../predict/interpolate.ts";

/** A batch has blocks of one size and type, which lie next to each other in the kind word. */
const SHAPE_BITS = 5;

/** @inline */
function isIntra(kind: i32): bool {
  return bitField(kind, c.KIND_MODE, 4) != c.NOT_INTRA;
}

function batchTransforms(picture: usize, list: i32): void {
  const count = sectionBytes(picture, c.SECTION_TRANSFORMS) / <i32> TRANSFORM_BYTES;
  const shapes = lists.borrowWords((count + 3) >> 2), capacities = lists.borrowWords(1 << SHAPE_BITS >> 2);
  for (let shape = 0; shape < 1 << SHAPE_BITS; shape++) store<u8>(capacities + shape, l.BATCH_LANES / 4 >> (shape & 3));
  for (let index = 0, record = firstTransform(picture, 0); index < count; index++, record += TRANSFORM_BYTES) {
    const kind = word(record, c.TRANSFORM_KIND);
    const isTaken = (kind >>> c.KIND_COUNT != 0) & (list == l.LIST_TRANSFORMS || !isIntra(kind));
    store<u8>(shapes + index, select(bitField(kind, c.KIND_SIZE, SHAPE_BITS), lists.NO_SHAPE, isTaken));
  }
  lists.writeBatches(list, shapes, count, capacities);
}

/**
 * A workgroup predicts the intra blocks of one plane of a superblock, in order. It runs one step after the superblocks
 * to its left and above, but only where those have intra blocks too, so an inter picture takes few steps.
 */
function scheduleIntra(picture: usize): void {
  const columns = superblockColumns, rows = word(picture, PICTURE_BANDS), start = firstTransform(picture, 0);
  // How many steps must run before each superblock is finished, with a border of zeros above and to the left.
  const finished = lists.borrowWords((columns + 1) * (rows + 1)), jobs = lists.borrowWords(9 * columns * rows);
  lists.fillWords(finished, (columns + 1) * (rows + 1), 0);
  let count = 0;
  for (let superblock = 0; superblock < columns * rows; superblock++) {
    const diagonal = superblock + superblock / columns, above = diagonal + 1, left = above + columns;
    const step = max(word(finished, diagonal), max(word(finished, above), word(finished, left)));
    for (let plane = 0; plane < 3; plane++) {
      const first = lists.extendLists(0), end = firstTransform(picture, superblock + 1);
      for (let record = firstTransform(picture, superblock); record < end; record += TRANSFORM_BYTES) {
        const kind = word(record, c.TRANSFORM_KIND);
        if (!isIntra(kind) || bitField(kind, c.KIND_PLANE, 2) != plane) continue;
        store<i32>(lists.listWord(lists.extendLists(1)), (record - start) / TRANSFORM_BYTES);
      }
      if (lists.extendLists(0) == first) continue;
      const job = wordAt(jobs, 3 * count++);
      setWord(job, 0, step);
      setWord(job, 1, first);
      setWord(job, 2, lists.extendLists(0));
      setWord(finished, left + 1, step + 1);
    }
  }
  lists.writeSteps(l.LIST_INTRA, jobs, count, 2);
}

/** @param filters A bit for each. */
function listEdgeMaps(picture: usize, filters: i32): void {
  for (let entry = lists.addList(l.LIST_EDGE_MAPS, popcnt(filters)); filters; filters &= filters - 1) {
    const filter = ctz(filters), bandWords = superblockColumns * mapCount(filter) * c.EDGE_MAP_BYTES / 4;
    setWord(entry, ENTRY_AT, lists.extendLists(0));
    setWord(entry, ENTRY_ITEMS, filter);
    for (let band = 0; band < word(picture, PICTURE_BANDS); band++) {
      writeEdgeMaps(picture, band, filter, lists.listWord(lists.extendLists(bandWords)));
    }
    entry = wordAt(entry, ENTRY_WORDS);
  }
}

export function writeWorkLists(picture: usize, _frame: usize, band: i32, wanted: i32): void {
  if (band > 0) return;
  useGeometry(picture);
  lists.startLists(picture, c.SECTION_WORK_LISTS);
  if (wanted >> l.LIST_TRANSFORMS & 1) batchTransforms(picture, l.LIST_TRANSFORMS);
  if (wanted >> l.LIST_INTER_RESIDUALS & 1) batchTransforms(picture, l.LIST_INTER_RESIDUALS);
  if (wanted >> l.LIST_INTRA & 1) scheduleIntra(picture);
  if (wanted >> l.LIST_TAPS & 1) {
    const taps = lists.extendLists(c.FILTER_TAP_BYTES / 4);
    writeFilterTaps(lists.listWord(taps));
    lists.addDispatch(l.LIST_TAPS, taps, 0);
  }
  listEdgeMaps(picture, wanted >>> l.FIRST_FILTER_BIT);
}
