/** Codes one frame, up to but without its deblocking. */

import { setWord, word } from "../../../common/kernels/words.ts";
import { cellColumns, cellRows, useGeometry } from "../../kernels/geometry.ts";
import { useCells, useTile } from "../../kernels/parse/cells.ts";
import { useMotionHistory } from "../../kernels/parse/mv_candidates.ts";
import { SUPERBLOCK_LOG2 } from "../../kernels/parse/partition.ts";
import { SUPERBLOCK_CELLS, SUPERBLOCK_SIZE } from "../../layout/control.ts";
import { CARRY_CELLS } from "../../layout/setup.ts";
import { finishBools, startBools } from "./bool_writer.ts";
import { FRAME_PROBABILITIES, writeCompressedHeader } from "./compressed_header.ts";
import { picture, signBias, TOO_COSTLY, useJob } from "./job.ts";
import {
  JOB_CELLS,
  JOB_COMPRESSED_HEADER_BYTES,
  JOB_OUTPUT,
  JOB_PREVIOUS_CARRY,
  JOB_SYMBOLS,
  JOB_USES_PREVIOUS_MOTION,
  MAX_WIDTH,
} from "./layout.ts";
import { codeSquare, searchSquare } from "./partition.ts";
import { codedAbove, codedLeft, RECORD, setCoded } from "./residual.ts";
import { setRecording, startSymbols, writeSymbols } from "./symbols.ts";
import { priceTokens } from "./tokens.ts";

/** `codedAbove` for each column of superblocks. */
const CODED_ABOVE = memory.data(8 * MAX_WIDTH / SUPERBLOCK_SIZE, 8);

function codeSuperblock(column: i32, row: i32): void {
  const saved = CODED_ABOVE + 8 * (column / SUPERBLOCK_CELLS);
  const above = row > 0 ? load<u64>(saved) : 0, left = column > 0 ? codedLeft : 0;
  setCoded(above, left);
  searchSquare(column, row, SUPERBLOCK_LOG2, TOO_COSTLY);
  setCoded(above, left);
  setRecording(true);
  codeSquare(column, row, SUPERBLOCK_LOG2, RECORD);
  setRecording(false);
  store<u64>(saved, codedAbove);
}

/** Leaves the reconstruction in the job's frame. Returns the bytes of the compressed header and the tile together. */
export function encodeFrame(job: usize): i32 {
  useJob(job);
  useGeometry(picture);
  useCells(<usize> word(job, JOB_CELLS));
  useTile(0, cellColumns);
  const previousCells = <usize> word(job, JOB_PREVIOUS_CARRY) + CARRY_CELLS;
  useMotionHistory(word(job, JOB_USES_PREVIOUS_MOTION) ? previousCells : 0, signBias);
  startSymbols(<usize> word(job, JOB_SYMBOLS));
  priceTokens();
  for (let row = 0; row < cellRows; row += SUPERBLOCK_CELLS) {
    for (let column = 0; column < cellColumns; column += SUPERBLOCK_CELLS) codeSuperblock(column, row);
  }

  const output = <usize> word(job, JOB_OUTPUT);
  startBools(output);
  writeCompressedHeader();
  const headerBytes = finishBools();
  setWord(job, JOB_COMPRESSED_HEADER_BYTES, headerBytes);
  startBools(output + headerBytes);
  writeSymbols(FRAME_PROBABILITIES);
  return headerBytes + finishBools();
}
