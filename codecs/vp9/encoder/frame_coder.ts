/** Codes frames one by one as they are planned, and keeps those that later ones predict from. */

import { concatBytes } from "../../../runtime/bytes.ts";
import { alignUp, type PictureFormat } from "../../common/format.ts";
import type { Frame } from "../../common/frame.ts";
import * as d from "../../common/kernels/descriptors.ts";
import { BLOCK_WORDS, LAST_FRAME, SUPERBLOCK_CELLS, SUPERBLOCK_SIZE } from "../layout/control.ts";
import { CELL_BYTES } from "../layout/setup.ts";
import { superblockCount } from "../pictures/sections.ts";
import { bestFilterLevel } from "./filter_level.ts";
import type { FilterWork } from "./filter_work.ts";
import { type FrameHeader, showExistingFrame, uncompressedHeader } from "./frame_header.ts";
import * as l from "./kernels/layout.ts";
import { LoopDecoder } from "./loop_decoder.ts";
import { type Quantiser, quantiserFor } from "./quantiser.ts";
import { type EncoderSettings, NO_FILTER } from "./settings.ts";
import type { FramePlan } from "./structure.ts";
import { Canvas, Workspace } from "./workspace.ts";

/** The compressed header's size has 16 bits. */
const MAX_COMPRESSED_HEADER_BYTES = 65535;
/** More than noise takes at the finest quantiser. */
const MAX_BYTES_PER_SAMPLE = 4;
/** With coarser quantisers, vectors in eighths of a sample gain nothing. */
const HIGH_PRECISION_INDEX_LIMIT = 200;

export interface FrameStatistics extends FilterWork {
  filterLevel: number;
  /** Share of the luma samples that the filter changed. */
  filterChanged: number;
  filterMs: number;
}

function formatOf({ width, height }: Frame): PictureFormat {
  const crop = { left: 0, top: 0, width, height };
  return { width: alignUp(width, 8), height: alignUp(height, 8), chroma: "420", lumaDepth: 8, chromaDepth: 8, crop };
}

export class FrameCoder {
  readonly #workspace: Workspace;
  readonly #decoder: LoopDecoder;
  readonly #source: Canvas;
  readonly #unfiltered: Canvas;
  /** By the decoder's reference slot: the frame that was coded into it last. */
  readonly #slots: { frame: number; canvas: Canvas }[] = [];
  readonly #jobAddress: number;
  readonly #job: Uint32Array;
  readonly #picture: Uint32Array;

  constructor(first: Frame, private readonly settings: EncoderSettings) {
    const format = formatOf(first);
    const workspace = this.#workspace = new Workspace(format);
    this.#decoder = new LoopDecoder(workspace);
    this.#source = new Canvas(workspace);
    this.#unfiltered = new Canvas(workspace);
    this.#jobAddress = workspace.allocate(4 * l.JOB_WORDS);
    const job = this.#job = workspace.words(this.#jobAddress, l.JOB_WORDS);
    const cells = superblockCount(format) * SUPERBLOCK_CELLS ** 2;
    const samples = 1.5 * superblockCount(format) * SUPERBLOCK_SIZE ** 2;
    job[l.JOB_PICTURE] = workspace.allocate(4 * d.PICTURE_WORDS);
    job[l.JOB_SOURCE] = this.#source.descriptor;
    job[l.JOB_FRAME] = this.#unfiltered.descriptor;
    job[l.JOB_CELLS] = workspace.allocate(cells * CELL_BYTES);
    job[l.JOB_RECORDS] = workspace.allocate(cells * 4 * BLOCK_WORDS);
    job[l.JOB_OUTPUT] = workspace.allocate(MAX_COMPRESSED_HEADER_BYTES + samples * MAX_BYTES_PER_SAMPLE);
    job[l.JOB_SYMBOLS] = workspace.allocate(samples * l.MAX_SYMBOLS_PER_SAMPLE * l.SYMBOL_BYTES);
    const picture = this.#picture = workspace.words(job[l.JOB_PICTURE], d.PICTURE_WORDS);
    picture[d.PICTURE_WIDTH] = format.width;
    picture[d.PICTURE_HEIGHT] = format.height;
    picture[d.PICTURE_CROP_WIDTH] = first.width;
    picture[d.PICTURE_CROP_HEIGHT] = first.height;
    picture[d.PICTURE_CHROMA_SHIFT_X] = picture[d.PICTURE_CHROMA_SHIFT_Y] = 1;
    picture[d.PICTURE_LUMA_DEPTH] = format.lumaDepth;
  }

  code(plan: FramePlan, source: Frame): { data: Uint8Array; statistics: FrameStatistics } {
    const slot = this.#claimSlot(plan);
    const quantiser = quantiserFor(this.settings.qp, plan.stepRatio);
    const inter = plan.references.length === 0 ? undefined : {
      refresh: plan.isReference ? 1 << slot : 0,
      references: [0, 1, 2].map((index) => {
        const frame = plan.references[index] ?? plan.references[0]!;
        return { slot: this.#slotOf(frame), isLater: frame > plan.frame };
      }),
      highPrecision: quantiser.index < HIGH_PRECISION_INDEX_LIMIT,
    };
    this.#source.load(source);
    const body = this.#codeBlocks(plan, inter, quantiser);
    const { width, height, presentation } = source;
    const compressedHeaderBytes = this.#job[l.JOB_COMPRESSED_HEADER_BYTES];
    const header = {
      width,
      height,
      presentation,
      shown: !plan.hidden,
      inter,
      qIndex: quantiser.index,
      compressedHeaderBytes,
    };
    const withLevel = (filterLevel: number): Uint8Array =>
      concatBytes([uncompressedHeader({ ...header, filterLevel }), body]);
    // The level changes nothing else in the stream, so one parse serves for all that are tried.
    this.#decoder.parse(withLevel(1));
    const statistics = this.#deblock(this.#slots[slot].canvas);
    return { data: withLevel(statistics.filterLevel), statistics };
  }

  /** The bytes that show a hidden frame. */
  show(frame: number): Uint8Array {
    return showExistingFrame(this.#slotOf(frame));
  }

  /** Of a frame that is still kept. */
  reconstruction(frame: number): Uint8Array[] {
    return this.#slots[this.#slotOf(frame)].canvas.planes();
  }

  #slotOf(frame: number): number {
    return this.#slots.findIndex((slot) => slot.frame === frame);
  }

  #claimSlot({ frame, keep }: FramePlan): number {
    const free = this.#slots.findIndex((slot) => !keep.includes(slot.frame));
    if (free < 0) return this.#slots.push({ frame, canvas: new Canvas(this.#workspace) }) - 1;
    this.#slots[free].frame = frame;
    return free;
  }

  /** Returns a view of the compressed header and the tile. */
  #codeBlocks(plan: FramePlan, inter: FrameHeader["inter"], quantiser: Quantiser): Uint8Array {
    const job = this.#job;
    job[l.JOB_REFERENCES] = job[l.JOB_SIGN_BIAS] = 0;
    inter?.references.forEach(({ slot, isLater }, index) => {
      this.#picture[d.PICTURE_REFERENCES + index] = this.#slots[slot].canvas.descriptor;
      job[l.JOB_REFERENCES] |= Number(plan.references[index] !== undefined) << (LAST_FRAME + index);
      job[l.JOB_SIGN_BIAS] |= Number(isLater) << (LAST_FRAME + index);
    });
    job[l.JOB_PREVIOUS_CARRY] = inter ? this.#decoder.carry : 0;
    job[l.JOB_HIGH_PRECISION] = Number(inter?.highPrecision ?? false);
    job[l.JOB_DC_STEP] = quantiser.dcStep;
    job[l.JOB_AC_STEP] = quantiser.acStep;
    new Float32Array(job.buffer, job.byteOffset, job.length)[l.JOB_LAMBDA] = quantiser.lambda;
    const bytes = this.#workspace.kernels.encodeFrame(this.#jobAddress);
    // The next frame takes candidates from this one only if it is shown.
    job[l.JOB_USES_PREVIOUS_MOTION] = Number(inter !== undefined && !plan.hidden);
    return this.#workspace.bytes(job[l.JOB_OUTPUT], bytes);
  }

  #deblock(target: Canvas): FrameStatistics {
    const { kernels, format: { crop } } = this.#workspace;
    const { filter } = this.settings;
    if (filter === NO_FILTER) {
      target.copyFrom(this.#unfiltered);
      return { filterLevel: 0, filterMs: 0, filterChanged: 0, edges: 0, reads: 0 };
    }
    const filterAt = (level: number): number => {
      target.copyFrom(this.#unfiltered);
      return this.#decoder.deblock(target, filter, level);
    };
    const filterLevel = bestFilterLevel((level) => {
      filterAt(level);
      return kernels.frameError(target.descriptor, this.#source.descriptor);
    });
    // The better of two times, in case the process was interrupted in one.
    const filterMs = Math.min(filterAt(filterLevel), filterAt(filterLevel));
    const changed = kernels.countChanges(target.descriptor, this.#unfiltered.descriptor);
    const filterChanged = changed / (crop.width * crop.height);
    return { filterLevel, filterMs, filterChanged, ...this.#decoder.countWork(filter) };
  }
}
