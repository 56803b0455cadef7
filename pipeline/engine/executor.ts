import type { PictureHeader } from "../../codecs/common/codec.ts";
import type { Delivered } from "../../gpu/common/delivery.ts";
import type { Arrival } from "./arrival.ts";
import type { StoredFrame } from "./frame_store.ts";
import type { LoadedPicture } from "./loaded_picture.ts";

/** The stages of one picture, under way. */
export interface Work {
  isDone(): boolean;
  /**
   * Resolves with true once the results are in WebAssembly memory: the sections, and the samples in `frame.output`.
   * May resolve with false before that, once `unless` has come.
   */
  finish(unless?: Arrival): Promise<boolean>;
}

/** Once finished, it has something for each frame that is not in WebAssembly memory. */
export interface Showing extends Work {
  readonly delivered: (Delivered | undefined)[];
}

/** Runs a plan's stages on pictures. They are started, and finished, in decoding order. */
export interface Executor {
  /** How many pictures are worth having under way. */
  readonly depth: number;
  /** Awaited before each picture is started. */
  prepare?(header: PictureHeader): Promise<void>;
  start(picture: LoadedPicture): Work;
  /** For frames that are not left in `frame.output`: starts fetching those that are due. */
  show?(frames: readonly StoredFrame[]): Showing;
  close(): void;
}
