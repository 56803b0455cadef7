/** `inspect`'s block table and overlays in this process, shared by the fuzzer and the tests. */

import { type BlockRow, blockRows, loadBlockReader } from "../analysis/inspect/block_rows.ts";
import type { Canvas } from "../analysis/inspect/canvas.ts";
import { type NumberedPicture, Numbering } from "../analysis/inspect/numbering.ts";
import type { OverlayName } from "../analysis/inspect/overlay_names.ts";
import { cutsFor, drawOverlays } from "../analysis/inspect/overlays.ts";
import { framesWithSnapshots, type Snapshots } from "../analysis/inspect/snapshots.ts";
import type { Frame } from "../codecs/common/frame.ts";
import { openInput } from "../pipeline/open.ts";
import { runToRecords } from "../pipeline/run.ts";
import { ByteReader } from "../runtime/byte_reader.ts";
import { memorySource } from "../runtime/byte_source.ts";

export async function* blockTables(bytes: Uint8Array, frames: number): AsyncGenerator<[NumberedPicture, BlockRow[]]> {
  const input = await openInput(new ByteReader(memorySource(bytes)));
  try {
    const reader = await loadBlockReader(input.codec);
    const records = runToRecords(input, { stages: input.stages.length === 0 ? ["parse"] : [], threads: 1 });
    for await (const picture of new Numbering({ withSections: true, frames }).pictures(records)) {
      yield [picture, blockRows(reader, picture, reader.blocks(picture) ?? [])];
    }
  } finally {
    input.close();
  }
}

/** Each frame is valid until the next. */
export async function* overlaidFrames(
  bytes: Uint8Array,
  names: readonly OverlayName[],
  frames: number,
): AsyncGenerator<{ frame: Frame; canvas: Canvas; snapshots: Snapshots }> {
  const input = await openInput(new ByteReader(memorySource(bytes)));
  try {
    const reader = await loadBlockReader(input.codec);
    for await (
      const [frame, snapshots] of framesWithSnapshots(input, cutsFor(names), { threads: 1, frames }, () => {})
    ) {
      yield {
        frame,
        snapshots,
        canvas: drawOverlays(frame, names, 1, { reader, snapshots, inputStages: input.stages }),
      };
    }
  } finally {
    input.close();
  }
}
