/** What a codec implements to run on the GPU, and what it is given to do so. `common.wgsl` is the shaders' side. */

import type { Kernels, PictureHeader } from "../../codecs/common/codec.ts";

/** A compute shader. Declare each once, as a constant: its compiled pipelines are found by the object's identity. */
export interface Shader {
  /** What `bench` books its time and dispatches under, such as "motion" or "intra". Shaders may share one. */
  readonly phase: string;
  /** WGSL files below gpu/, joined after `common.wgsl`. The entry point is `main`. */
  readonly files: readonly string[];
  /** Layout modules (`import * as layout`) and other numbers. Each name that the source uses becomes a `const`. */
  readonly constants?: readonly Readonly<Record<string, number>>[];
  /** Constant tables. Each becomes `fn name(index: i32) -> i32`, which is faster than indexing a WGSL array. */
  readonly tables?: Readonly<Record<string, ArrayLike<number>>>;
  /** Names of the sections that it reads. No others are uploaded. The residual section is always bound. */
  readonly sections: readonly string[];
}

/** A number of workgroups of any size, for `group_index`, or a grid of at most 65,535 a side. */
export type Workgroups = number | readonly [number, number] | readonly [number, number, number];

/** Calls an export of the codec's module with the picture's descriptor, to write at the address `out`. */
export type Derivation = (kernels: Kernels, picture: number, out: number) => void;

/** One picture on the GPU. Calls are recorded, and run later in order; each sees all that those before it wrote. */
export interface GpuPicture {
  readonly header: PictureHeader;
  /** A section of control data, complete and valid, for working out what to dispatch. */
  section(name: string): Uint8Array;
  /** Has a CPU kernel work something out from the control data, into `words` uncleared words. */
  derive(words: number, derivation: Derivation): Int32Array;
  /** Uploads words that the host derived, such as a work list. Returns their index in the shaders' `work`. */
  addWork(words: Int32Array | Uint32Array): number;
  /** Runs a shader, which reads up to seven integers with `argument(n)`. No workgroups, no dispatch. */
  dispatch(shader: Shader, workgroups: Workgroups, args?: readonly number[]): void;
  /** Binds a zeroed `scratch` of this size for the dispatches that follow in this stage. */
  useScratch(bytes: number): void;
  /** Makes the frame the shaders' `source`, without a copy. `frame` is a new buffer, all of which must be written. */
  moveFrameToSource(): void;
  /** Copies the frame to the shaders' `source`. */
  copyFrameToSource(): void;
}

/** The stages of a codec after parsing, each on a whole picture, with the same results as its `Kernels`. */
export interface GpuCodec {
  /** Every shader that the stages may dispatch. */
  readonly shaders: readonly Shader[];
  /** Names of interchangeable motion compensation kernels, the default first. */
  readonly motionKernels?: readonly string[];
  /** The size that the CPU gives the residual section of this picture. */
  residualBytes(picture: GpuPicture): number;
  /**
   * By name. A transform stage writes `residual`, which starts as zeros. Prediction writes every sample of the picture,
   * and its variant is an index of `motionKernels`. A filter's is an index of `Codec.filters`; it may be called twice for
   * a picture, on different frames.
   */
  readonly stages: Readonly<Record<string, (picture: GpuPicture, variant: number) => void>>;
}
