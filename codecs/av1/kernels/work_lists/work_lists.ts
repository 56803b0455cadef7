/** A pass's kernel that writes the frame's work lists for the GPU, all in its first band. */

import { section, sectionBytes } from "../../../common/kernels/picture.ts";
import { bitField, setWord, word } from "../../../common/kernels/words.ts";
import * as lists from "../../../common/kernels/work_lists.ts";
import * as c from "../../layout/control.ts";
import * as l from "../../layout/work_lists.ts";
import { fieldOf, frameSection, useGeometry, xOf, yOf } from "../geometry.ts";
import { scheduleIntra } from "./intra_steps.ts";
import { writeTables } from "./tables.ts";

/** A shape of LIST_TRANSFORMS is one of five widths and five heights, and one of three transforms in each direction. */
const SIZES = 5;
const LINE_CLASSES = 3;

function borrowBytes(count: i32): usize {
  return lists.borrowWords((count + 3) >> 2);
}

/** Flipping does not change the steps of an ADST. @inline */
function lineClass(kind: i32, field: i32): i32 {
  return (bitField(kind, field, 2) + 1) >> 1;
}

function batchTransforms(first: usize, count: i32): void {
  const shapes = borrowBytes(count), capacities = borrowBytes(lists.NO_SHAPE);
  for (let shape = 0; shape < lists.NO_SHAPE; shape++) {
    store<u8>(capacities + shape, l.BATCH_LANES / 4 >> max(shape % SIZES, shape / SIZES % SIZES));
  }
  for (let index = 0; index < count; index++) {
    const kind = word(first + index * c.TRANSFORM_BYTES, c.TRANSFORM_KIND);
    const lines = LINE_CLASSES * lineClass(kind, c.KIND_ROW_TYPE) + lineClass(kind, c.KIND_COLUMN_TYPE);
    const shape = SIZES * (SIZES * lines + bitField(kind, c.KIND_WIDTH, 3)) + bitField(kind, c.KIND_HEIGHT, 3);
    store<u8>(shapes + index, select(shape, lists.NO_SHAPE, kind >>> c.KIND_COUNT));
  }
  lists.writeBatches(l.LIST_TRANSFORMS, shapes, count, capacities);
}

/** For shapes that are log2 of the lanes that a block has. */
function batchByLanes(list: i32, shapes: usize, count: i32): void {
  const capacities = borrowBytes(l.BATCH_LANES_LOG2 + 1);
  for (let shape = 0; shape <= l.BATCH_LANES_LOG2; shape++) store<u8>(capacities + shape, l.BATCH_LANES >> shape);
  lists.writeBatches(list, shapes, count, capacities);
}

/** A block has a lane for each 8x8. */
function batchInterBlocks(first: usize, count: i32): void {
  const shapes = borrowBytes(count);
  for (let index = 0, record = first; index < count; index++, record += c.BLOCK_BYTES) {
    const cells = max(0, fieldOf(record, c.BLOCK_WIDTH) - 1) + max(0, fieldOf(record, c.BLOCK_HEIGHT) - 1);
    const isTaken = fieldOf(record, c.BLOCK_FLAGS) & c.FLAG_INTER && fieldOf(record, c.BLOCK_REFERENCE);
    store<u8>(shapes + index, select(min(cells, l.BATCH_LANES_LOG2), lists.NO_SHAPE, isTaken));
  }
  batchByLanes(l.LIST_INTER_BLOCKS, shapes, count);
}

/** Whether a place is in a transform block. @inline */
function covers(record: usize, place: i32): bool {
  const kind = word(record, c.TRANSFORM_KIND), corner = word(record, c.TRANSFORM_PLACE);
  const column = (xOf(place) - xOf(corner)) >> bitField(kind, c.KIND_WIDTH, 3);
  return <u32> (column | (yOf(place) - yOf(corner)) >> bitField(kind, c.KIND_HEIGHT, 3)) < 4;
}

/**
 * A transform block has a lane for each unit. Left out are those that must wait for the intra steps: the intra ones,
 * those that lie in the last intra one, as the residual of palette and interintra blocks does, and all beside copies.
 * @returns The shapes.
 */
function batchInterResiduals(first: usize, count: i32): usize {
  const shapes = borrowBytes(count), lastOfPlanes = lists.borrowWords(3);
  const copiesBlocks = word(frameSection, c.FRAME_COPIES_BLOCKS) != 0;
  lists.fillWords(lastOfPlanes, 3, 0);
  for (let index = 0, record = first; index < count; index++, record += c.TRANSFORM_BYTES) {
    const kind = word(record, c.TRANSFORM_KIND), plane = bitField(kind, c.KIND_PLANE, 2);
    if (word(record, c.TRANSFORM_PREDICTION) != c.NOT_INTRA) setWord(lastOfPlanes, plane, <i32> record);
    const lastIntra = <usize> word(lastOfPlanes, plane);
    const waits = copiesBlocks || (lastIntra != 0 && covers(lastIntra, word(record, c.TRANSFORM_PLACE)));
    const units = bitField(kind, c.KIND_WIDTH, 3) + bitField(kind, c.KIND_HEIGHT, 3);
    store<u8>(shapes + index, select(lists.NO_SHAPE, min(units, l.BATCH_LANES_LOG2), waits));
  }
  batchByLanes(l.LIST_INTER_RESIDUALS, shapes, count);
  return shapes;
}

/** @param wanted The FOR_ bits. */
export function writeWorkLists(picture: usize, _frame: usize, band: i32, wanted: i32): void {
  if (band > 0) return;
  useGeometry(picture);
  lists.startLists(picture, c.SECTION_WORK_LISTS);
  writeTables(picture, wanted);
  const transforms = section(picture, c.SECTION_TRANSFORMS);
  const transformCount = sectionBytes(picture, c.SECTION_TRANSFORMS) / c.TRANSFORM_BYTES;
  if (wanted & l.FOR_DIT) batchTransforms(transforms, transformCount);
  if (!(wanted & l.FOR_PREDICT)) return;
  const blockCount = sectionBytes(picture, c.SECTION_BLOCKS) / c.BLOCK_BYTES;
  batchInterBlocks(section(picture, c.SECTION_BLOCKS), blockCount);
  scheduleIntra(picture, batchInterResiduals(transforms, transformCount), transformCount, blockCount);
}
