/** A picture's buffers on the GPU, and the stages that run on them. */

import { type PictureHeader, RESIDUAL_SECTION } from "../../codecs/common/codec.ts";
import { alignUp, bytesPerSample, frameLayout, planeCount } from "../../codecs/common/format.ts";
import { pictureHeight } from "../../codecs/common/picture_words.ts";
import type { StageSpec } from "../../codecs/common/stages.ts";
import { Batch } from "./batch.ts";
import type { Derivation, GpuPicture, Shader, Workgroups } from "./codec.ts";
import { type Extent, pictureUniform, type PlacedReference, UNIFORM_BYTES } from "./picture_uniform.ts";
import type { Bindings } from "./pipelines.ts";
import type { GpuFrame } from "./reference_window.ts";
import type { Session } from "./session.ts";

const MAX_WORKGROUPS = 65535;
const WEAVE_LANES = 64;
const WEAVE: Shader = {
  phase: "weave fields",
  files: ["common/weave.wgsl"],
  constants: [{ WEAVE_LANES }],
  sections: [],
};

/** The picture as the CPU has it. */
export type HostPicture = Pick<GpuPicture, "header" | "section" | "derive">;

export class ResidentPicture implements GpuPicture {
  readonly header: PictureHeader;
  readonly #frameBytes: number;
  /** Where each section lies in `control`, which they are uploaded to when a shader first needs them. */
  readonly #sections: Extent[] = [];
  readonly #uploaded = new Set<string>();
  readonly #controlBytes: number;
  #batch!: Batch;
  /** Replaced, never changed: recorded dispatches keep the one that they saw. */
  #bindings: Bindings = {};
  #references: PlacedReference[] = [];
  /** Samples that are still only on the CPU. A stage with nothing to do leaves them there. */
  #hostSamples: Uint8Array | undefined;
  #residualBytes = 0;
  /** Where dispatches are booked. */
  #account = "";
  #phasePrefix = "";

  constructor(private readonly session: Session, private readonly host: HostPicture) {
    this.header = host.header;
    this.#frameBytes = frameLayout(host.header.format).bytes;
    let offset = 0;
    for (const { name, lastReader } of session.codec.sections) {
      const bytes = name === RESIDUAL_SECTION || lastReader === session.codec.stages[0].name
        ? 0
        : host.section(name).length;
      this.#sections.push({ offset, bytes });
      offset += alignUp(bytes, 4);
    }
    this.#controlBytes = offset;
  }

  /**
   * Submits what `record` asks of this object as one batch, before returning. Resolves once downloads have arrived.
   * Only control data stays on the GPU from one batch to the next.
   */
  submit(record: () => void): Promise<void> {
    return this.session.run(() => {
      this.#batch = new Batch(this.session);
      record();
      const { control, frame, residual } = this.#bindings;
      this.#batch.releaseLater(frame);
      this.#batch.releaseLater(residual);
      this.#bindings = { control };
      const describe = (at: number): Uint32Array => pictureUniform(this.header, this.#sections, this.#references, at);
      return this.#batch.submit(describe, UNIFORM_BYTES);
    });
  }

  free(): void {
    if (this.#bindings.control) this.session.pool.release(this.#bindings.control);
    this.#bindings = {};
  }

  // ---- Stages

  transform(stage: StageSpec): void {
    this.#residualBytes = this.session.gpuCodec.residualBytes(this);
    this.#batch.clear(this.#bindNew("residual", this.#residualBytes, "a picture's residual"), this.#residualBytes);
    this.#runStage(stage, 0);
  }

  predict(stage: StageSpec, references: readonly GpuFrame[], motionKernel: number): void {
    if (!this.#bindings.residual) {
      const residual = this.host.section(RESIDUAL_SECTION);
      this.#batch.upload(this.#bindNew("residual", residual.length, "a picture's residual"), 0, residual);
    }
    const { buffer, offsets } = this.session.window.show(this.#batch, references);
    this.#references = references.map(({ format }, index) => ({ format, offset: offsets[index] }));
    this.#bindings = { ...this.#bindings, references: buffer };
    this.#bindNew("frame", this.#frameBytes, "a frame");
    this.#runStage(stage, motionKernel);
  }

  filter(stage: StageSpec, filter: number): void {
    this.#runStage(stage, filter);
  }

  /** Runs the stream's own filters on a copy of the frame, and makes that the reference. */
  keepFilteredCopy(loop: readonly StageSpec[], filter: number, otherField: GpuFrame | undefined): GpuFrame {
    const prediction = this.#frame();
    this.#bindings = { ...this.#bindings, frame: undefined };
    this.#batch.copy(prediction, this.#bindNew("frame", this.#frameBytes, "a frame"), 0, this.#frameBytes);
    this.#phasePrefix = "reference ";
    for (const stage of loop) this.#runStage(stage, filter, this.#prediction);
    this.#phasePrefix = "";
    const reference = this.keepAsReference(otherField);
    this.#bindings = { ...this.#bindings, frame: prediction };
    return reference;
  }

  /** Gives the frame away, for the caller to release to the pool. A field is woven into `otherField`'s buffer. */
  keepAsReference(otherField: GpuFrame | undefined): GpuFrame {
    const { format, field } = this.header;
    let buffer = this.#frame();
    if (field) {
      const woven = otherField?.buffer ?? this.session.pool.acquire("storage", this.#frameBytes, "a frame");
      if (!otherField) this.#batch.clear(woven, this.#frameBytes);
      this.#bindings = { ...this.#bindings, source: buffer, frame: woven };
      const columns = Math.ceil(format.width / 4 / WEAVE_LANES);
      this.#record(
        this.#prediction,
        () => this.dispatch(WEAVE, [columns, pictureHeight(this.header), planeCount(format.chroma)]),
      );
      buffer = woven;
    }
    this.#bindings = { ...this.#bindings, frame: undefined };
    return { buffer, format };
  }

  // ---- Transfers

  /** Takes the frame from the CPU, as `frameLayout` places it. */
  loadSamples(samples: Uint8Array): void {
    this.#hostSamples = samples;
  }

  /** Uploads a frame that is not this picture's, for the caller to release to the pool. */
  uploadReference(samples: Uint8Array): GpuFrame {
    const buffer = this.session.pool.acquire("storage", samples.length, "a frame");
    this.#batch.upload(buffer, 0, samples);
    return { buffer, format: this.header.format };
  }

  /** Does nothing if no stage touched the samples given to `loadSamples`. */
  downloadSamples(receive: (samples: Uint8Array) => void): void {
    if (!this.#hostSamples) this.#batch.download(this.#frame(), this.#frameBytes, receive);
  }

  downloadResidual(receive: (residual: Uint8Array) => void): void {
    if (this.#residualBytes === 0) receive(new Uint8Array(0));
    else this.#batch.download(this.#bindings.residual!, this.#residualBytes, receive);
  }

  // ---- GpuPicture

  section(name: string): Uint8Array {
    return this.host.section(name);
  }

  derive(words: number, derivation: Derivation): Int32Array {
    return this.host.derive(words, derivation);
  }

  addWork(words: Int32Array | Uint32Array): number {
    return this.#batch.addWork(words);
  }

  dispatch(shader: Shader, workgroups: Workgroups, args: readonly number[] = []): void {
    const grid = typeof workgroups === "number" ? [workgroups] : workgroups;
    if (grid.includes(0)) return;
    const { gpu, meter } = this.session;
    for (const name of shader.sections) this.#uploadSection(name);
    if (this.#hostSamples) this.#frame();
    const common = {
      account: meter.account(this.#account, this.#phasePrefix + shader.phase, "gpu"),
      shader: gpu.pipelines.compile(shader, bytesPerSample(this.header.format)),
      bindings: this.#bindings,
      args,
    };
    if (typeof workgroups !== "number") return this.#batch.dispatch({ ...common, grid, firstGroup: 0 });
    for (let firstGroup = 0; firstGroup < workgroups; firstGroup += MAX_WORKGROUPS) {
      this.#batch.dispatch({ ...common, grid: [Math.min(MAX_WORKGROUPS, workgroups - firstGroup)], firstGroup });
    }
  }

  useScratch(bytes: number): void {
    this.#batch.clear(this.#bindNew("scratch", bytes, "a stage's scratch memory"), bytes);
  }

  moveFrameToSource(): void {
    const source = this.#frame();
    this.#batch.releaseLater(this.#bindings.source);
    this.#bindings = { ...this.#bindings, source, frame: undefined };
    this.#bindNew("frame", this.#frameBytes, "a frame");
  }

  copyFrameToSource(): void {
    this.#batch.copy(this.#frame(), this.#bindNew("source", this.#frameBytes, "a frame"), 0, this.#frameBytes);
  }

  /** The stage that making a reference is booked to. */
  get #prediction(): string {
    return this.session.codec.stages.find(({ role }) => role === "prediction")!.name;
  }

  #runStage({ name }: StageSpec, variant: number, account: string = name): void {
    this.#record(account, () => this.session.gpuCodec.stages[name](this, variant));
  }

  #record(account: string, record: () => void): void {
    this.#account = account;
    record();
    const { source, scratch } = this.#bindings;
    if (!source && !scratch) return;
    this.#batch.releaseLater(source);
    this.#batch.releaseLater(scratch);
    this.#bindings = { ...this.#bindings, source: undefined, scratch: undefined };
  }

  #frame(): GPUBuffer {
    if (this.#hostSamples) {
      this.#batch.upload(this.#bindNew("frame", this.#frameBytes, "a frame"), 0, this.#hostSamples);
    }
    this.#hostSamples = undefined;
    return this.#bindings.frame!;
  }

  #uploadSection(name: string): void {
    if (name === RESIDUAL_SECTION || this.#uploaded.has(name)) return;
    const index = this.session.codec.sections.findIndex((section) => section.name === name);
    const control = this.#bindings.control ?? this.#bindNew("control", this.#controlBytes, "a picture's control data");
    const bytes = this.host.section(name);
    this.#batch.upload(control, this.#sections[index].offset, bytes);
    this.#uploaded.add(name);
  }

  #bindNew(name: keyof Bindings, bytes: number, what: string): GPUBuffer {
    const buffer = this.session.pool.acquire("storage", bytes, what);
    this.#batch.releaseLater(this.#bindings[name]);
    this.#bindings = { ...this.#bindings, [name]: buffer };
    return buffer;
  }
}
