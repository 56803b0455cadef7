/** Writes the uncompressed header (section 6.2 of the VP9 specification) and superframes (annex B), for profile 0. */

import { bytesOf, concatBytes } from "../../../runtime/bytes.ts";
import type { Presentation } from "../../common/format.ts";

const FRAME_MARKER = 2;
const SYNC_CODE = 0x498342;
const SUPERFRAME_MARKER = 0xc0;
/** Tiles are at least this many 64x64 blocks wide. */
const MIN_TILE_WIDTH_B64 = 4;
/** VP9's color_space by the H.273 code of the matrix. */
const COLOUR_SPACES: Readonly<Record<number, number>> = { 1: 2, 5: 1, 6: 3, 7: 4, 9: 5 };

export interface FrameHeader {
  width: number;
  height: number;
  presentation: Presentation;
  shown: boolean;
  /** Absent for a key frame. */
  inter?: {
    /** A bit for each slot that the frame is stored in. */
    refresh: number;
    references: { slot: number; isLater: boolean }[];
    highPrecision: boolean;
  };
  filterLevel: number;
  qIndex: number;
  compressedHeaderBytes: number;
}

class BitWriter {
  readonly #bytes: number[] = [];
  #count = 0;

  put(value: number | boolean, bits = 1): void {
    for (; bits > 0; bits--, this.#count++) {
      this.#bytes[this.#count >> 3] |= (Number(value) >> (bits - 1) & 1) << (7 - this.#count % 8);
    }
  }

  finish(): Uint8Array {
    return Uint8Array.from(this.#bytes);
  }
}

function startHeader(showsExisting: boolean): BitWriter {
  const bits = new BitWriter();
  bits.put(FRAME_MARKER, 2);
  bits.put(0, 2); // profile
  bits.put(showsExisting);
  return bits;
}

/** A whole frame that only shows the one in a slot. */
export function showExistingFrame(slot: number): Uint8Array {
  const bits = startHeader(true);
  bits.put(slot, 3);
  return bits.finish();
}

export function uncompressedHeader(header: FrameHeader): Uint8Array {
  const { width, height, presentation, shown, inter } = header;
  const bits = startHeader(false);
  bits.put(inter !== undefined); // frame_type
  bits.put(shown);
  bits.put(false); // error_resilient_mode
  if (inter) {
    if (!shown) bits.put(false); // intra_only
    bits.put(0, 2); // reset_frame_context
    bits.put(inter.refresh, 8);
    for (const { slot, isLater } of inter.references) {
      bits.put(slot, 3);
      bits.put(isLater); // ref_frame_sign_bias
    }
    bits.put(true); // found_ref: the size is the first reference's
    bits.put(false); // render_and_frame_size_different
    bits.put(inter.highPrecision);
    bits.put(true); // is_filter_switchable
  } else {
    bits.put(SYNC_CODE, 24);
    bits.put(COLOUR_SPACES[presentation.matrix] ?? 0, 3);
    bits.put(presentation.fullRange);
    bits.put(width - 1, 16);
    bits.put(height - 1, 16);
    bits.put(false); // render_and_frame_size_different
  }
  bits.put(true); // refresh_frame_context
  bits.put(false); // frame_parallel_decoding_mode, so probabilities adapt after the frame
  bits.put(0, 2); // frame_context_idx
  bits.put(header.filterLevel, 6);
  bits.put(0, 3); // loop_filter_sharpness
  bits.put(false); // loop_filter_delta_enabled: every block has the frame's level
  bits.put(header.qIndex, 8);
  bits.put(0, 3); // delta_coded, for each of the three quantiser deltas
  bits.put(false); // segmentation_enabled
  if (Math.ceil(width / 64) >= 2 * MIN_TILE_WIDTH_B64) bits.put(false); // increment_tile_cols_log2
  bits.put(false); // tile_rows_log2
  bits.put(header.compressedHeaderBytes, 16);
  return bits.finish();
}

/** Joins hidden frames and the shown one after them, so that each packet gives one picture. */
export function superframe(frames: readonly Uint8Array[]): Uint8Array {
  if (frames.length === 1) return frames[0];
  const sizeBytes = Math.ceil(Math.log2(Math.max(...frames.map(({ length }) => length)) + 1) / 8);
  const marker = Uint8Array.of(SUPERFRAME_MARKER | (sizeBytes - 1) << 3 | frames.length - 1);
  const sizes = frames.map(({ length }) => bytesOf(Uint32Array.of(length)).subarray(0, sizeBytes));
  return concatBytes([...frames, marker, ...sizes, marker]);
}
