/** The one interface through which the pipeline knows a codec. */

import type { BlockReader } from "./blocks.ts";
import type { PictureHeader } from "./header.ts";
import type { Packet, Timing } from "./packet.ts";
import type { PassPlanner } from "./passes.ts";
import type { StageSpec } from "./stages.ts";

export * from "./header.ts";

/** A picture whose headers are read and whose blocks are still entropy coded. */
export interface CodedPicture {
  type: "coded";
  header: PictureHeader;
  /**
   * By section name: the bytes to load (pieces are joined), or the capacity to reserve for the `parse` kernel to
   * fill. Reserved memory is not cleared, and costs nothing where it is not touched.
   */
  sections: Record<string, Uint8Array | Uint8Array[] | number>;
  /** Size of the buffer in which parsing leaves state for later pictures. A second field shares the first's. */
  carryBytes: number;
  /**
   * Frames whose carry buffers parsing reads, in the order in which the kernel finds them. Band n waits for band n
   * of each, or for all of it if `whole`. The ids must have been kept by every `DisplayRecord` since.
   */
  parseSources: { id: number; whole: boolean }[];
  /** Of the packet in which the picture starts, if the codec reorders frames. */
  timing?: Timing;
}

/** Says which frames are due on screen and which can be forgotten. One follows every picture; more may. */
export interface DisplayRecord {
  type: "display";
  /** Ids of the frames to output now, in order. */
  show: number[];
  /** Ids of the frames that a later record may still name. */
  keep: number[];
  /** Timestamp and duration of each frame of `show`, in seconds. Parsers leave it to the decoder core. */
  times?: [number, number][];
}

/** Something the user should hear that belongs to no picture. */
export interface NoticeRecord {
  type: "notice";
  message: string;
  /** True if data was lost, which makes the run fail in the end. */
  damage: boolean;
}

export type ParserEvent = CodedPicture | DisplayRecord | NoticeRecord;

/** How the input is wrapped. */
export interface ParserOptions {
  /** `stream`: packets are cut anywhere (Annex B). `packets`: each is one sample of a container. */
  framing: "stream" | "packets";
  /** The container's configuration record (hvcC, avcC). */
  description?: Uint8Array;
  /** After a seek: the stream's first packet, to be read for its parameter sets and not for its picture. */
  primer?: Uint8Array;
  /** The four-character code of an IVF file. */
  tag?: string;
  /** The width and height that the container declares. */
  containerSize?: [number, number];
  /** Which of a scalable stream's sets of layers to decode. Default: 0. */
  operatingPoint?: number;
  /** Show every spatial layer, not only the highest. */
  allLayers?: boolean;
}

/**
 * Reads headers and manages reference and output order. Damage is concealed and reported in events; only an
 * unsupported feature or an exceeded limit throws. Events may hold views of the packets, which are never reused.
 */
export interface Parser {
  push(packet: Packet): Iterable<ParserEvent>;
  /** Ends the input and gives out whatever is still held. Also called after `push` threw. */
  flush(): Iterable<ParserEvent>;
}

/** A named array of control data. Its position in `Codec.sections` is its index in the kernels. */
export interface SectionSpec {
  name: string;
  /** The stage that writes it, if not the first. */
  writer?: string;
  /** The last stage that reads it, and so drops it. `predict` has all that the loop filters need. */
  lastReader: string;
}

/** Name of the section that `dit` writes and `predict` reads. Every codec lists it. */
export const RESIDUAL_SECTION = "residual";
/** Name of the section in which kernels prepare the work of GPU stages. It never enters a record. */
export const WORK_LISTS_SECTION = "work lists";

/** What a codec's WebAssembly module exports beside the kernels of its passes. */
export interface Kernels {
  /** Fills computed constant tables. Called once a memory, before anything else. */
  buildTables(): void;
  /** Gives the calling thread `SCRATCH_BYTES` of its own. */
  initThread(scratch: number): void;
  /**
   * Checks control data that came from outside, so that no kernel from `stage` (an index of `Codec.stages`, or their
   * count if only `inspect` is left to read it) on can leave its buffers or loop without end. A dropped section has
   * size 0. Returns 0, or 1 + the faulty section's index.
   */
  validate(picture: number, stage: number): number;
  /** How many luma rows of the reference frames, from the top, must be final before a band is predicted. */
  referenceRows(picture: number, band: number): number;
  /** From `kernels/frame.ts`, as is the `PassKernel` `copyBand`. */
  copyRows(to: number, toStride: number, from: number, fromStride: number, rowBytes: number, rows: number): void;
}

export interface Codec {
  /** Also the name of its module, `build/<name>.wasm`. */
  readonly name: string;
  /** As people write it. */
  readonly title: string;
  readonly stages: readonly StageSpec[];
  /**
   * By stage. Those of the entropy stage complete the control data and set the size of each section they fill. On
   * damage they set the picture's fault and write valid control data that conceals it.
   */
  readonly passes: Readonly<Record<string, PassPlanner>>;
  readonly sections: readonly SectionSpec[];
  /** Names of its deblocking filters, the standard's first. */
  readonly filters: readonly string[];
  /** Whether a reference frame may differ in size from the picture. */
  readonly scalesReferences: boolean;
  /** True if a packet's time belongs to the picture that it codes, false if to the frame that it shows. */
  readonly reorders: boolean;
  /** What each fault code of the entropy stage means. */
  readonly faults: Readonly<Record<number, string>>;
  createParser(options: ParserOptions): Parser;
  /** Loads what `inspect` needs to list a picture's blocks. */
  loadBlockReader?(): Promise<{ blockReader: BlockReader }>;
}
