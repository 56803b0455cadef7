/** What a codec implements to run on the GPU, and what it is given to do so. `common.wgsl` is the shaders' side. */

import type { PictureHeader } from "../../codecs/common/codec.ts";
import type { PictureFormat } from "../../codecs/common/format.ts";
import type { Pass, PassContext } from "../../codecs/common/passes.ts";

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

/** By the name of each stage that runs on the GPU: its variants, of which a private loop may add a second. */
export type Variants = Readonly<Partial<Record<string, number[]>>>;

/** One picture on the GPU. Calls are recorded, and run later in order; each sees all that those before it wrote. */
export interface GpuPicture {
  readonly header: PictureHeader;
  /** Of the frame as it is now, which is also what shaders find in `picture`. */
  readonly format: PictureFormat;
  /** A section of control data, complete and valid, for working out what to dispatch. */
  section(name: string): Uint8Array;
  /** Runs a shader, which reads up to seven integers with `argument(n)`. No workgroups, no dispatch. */
  dispatch(shader: Shader, workgroups: Workgroups, args?: readonly number[]): void;
  /** Binds a zeroed `scratch` of this size for the dispatches that follow in this stage. */
  useScratch(bytes: number): void;
  /** Binds a zeroed `residual` of this size, for a section that the stage writes and a later one reads. */
  writeSection(name: string, bytes: number): void;
  /** Binds such a section as `residual`, whichever backend wrote it. Returns false if it is empty. */
  readSection(name: string): boolean;
  /**
   * Makes the frame the shaders' source, without a copy. The frame is then a new one, all of which must be written.
   * @param format `header.resized`, for the filter that scales the picture.
   */
  moveFrameToSource(format?: PictureFormat): void;
}

/** The stages of a codec after parsing, each on a whole picture, with the same results as its `Kernels`. */
export interface GpuCodec {
  /** Every shader that the stages may dispatch. */
  readonly shaders: readonly Shader[];
  /** By stage: those that nearly every stream needs. They compile while parsing starts, and others on first use. */
  readonly usualShaders: Readonly<Partial<Record<string, (variant: number) => Shader[]>>>;
  /** The passes that write the work lists, on the CPU's threads, between parsing and the first GPU stage. */
  planLists(context: PassContext, variants: Variants): Pass[];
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
