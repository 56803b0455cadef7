/** A picture's buffers on the GPU, and the stages that run on them. */

import { type PictureHeader, RESIDUAL_SECTION } from "../../codecs/common/codec.ts";
import { alignUp, bytesPerSample, type PictureFormat, planeCount } from "../../codecs/common/format.ts";
import { pictureHeight } from "../../codecs/common/picture_words.ts";
import type { StageSpec } from "../../codecs/common/stages.ts";
import { Batch, type Launch, type Place } from "./batch.ts";
import type { GpuPicture, Shader, Workgroups } from "./codec.ts";
import type { GpuFrame } from "./frame_arena.ts";
import { COPY, ROW_LANES } from "./frame_shaders.ts";
import { type Extent, pictureUniform, UNIFORM_BYTES } from "./picture_uniform.ts";
import type { Bindings } from "./pipelines.ts";
import type { Session } from "./session.ts";
import { listWords } from "./work_lists.ts";

const MAX_WORKGROUPS = 65535;

/** The picture as the CPU has it. */
export type HostPicture = Pick<GpuPicture, "header" | "section">;

/** A frame on the CPU, as `frameLayout` places it. */
export interface HostFrame {
  format: PictureFormat;
  samples: Uint8Array;
}

export class ResidentPicture implements GpuPicture {
  readonly header: PictureHeader;
  /** Where each section lies in `control`, which they are uploaded to when a shader first needs them. */
  readonly #sections: Extent[] = [];
  readonly #uploaded = new Set<string>();
  readonly #controlBytes: number;
  #batch!: Batch;
  /** Replaced, never changed: recorded dispatches keep the one that they saw. */
  #bindings: Bindings = {};
  #frame: GpuFrame | undefined;
  #source: GpuFrame | undefined;
  /** The last source, which the next filter may write over. */
  #spare: GpuFrame | undefined;
  #references: readonly GpuFrame[] = [];
  /** Samples that are still only on the CPU. A stage with nothing to do leaves them there. */
  #hostSamples: HostFrame | undefined;
  /** The section that is bound as `residual`. */
  #written: { name: string; bytes: number } | undefined;
  /** Where dispatches are booked. */
  #account = "";
  #phasePrefix = "";
  #last: { shader: Shader; launch: Launch } | undefined;

  constructor(private readonly session: Session, private readonly host: HostPicture) {
    this.header = host.header;
    let offset = 0;
    for (const { name, writer, lastReader } of session.codec.sections) {
      const isHostsOwn = writer !== undefined || lastReader === session.codec.stages[0].name;
      const bytes = isHostsOwn ? 0 : host.section(name).length;
      this.#sections.push({ offset, bytes });
      offset += alignUp(bytes, 4);
    }
    this.#controlBytes = offset;
  }

  /**
   * Submits what `record` asks of this object as one batch, before returning. Resolves once downloads have arrived.
   * Only control data, and frames that the caller holds, stay on the GPU from one batch to the next.
   */
  submit(record: () => void): Promise<void> {
    return this.session.run(() => {
      this.#batch = new Batch(this.session, listWords(this.host));
      record();
      const { control, residual } = this.#bindings;
      this.#batch.releaseLater(residual);
      this.#batch.releaseLater(this.#spare);
      this.#spare = undefined;
      this.#setFrame(undefined);
      this.#bindings = { control };
      this.#written = undefined;
      const describe = (at: number, format = this.header.format): Uint32Array =>
        pictureUniform({ ...this.header, format }, this.#sections, this.#references, at);
      return this.#batch.submit(describe, UNIFORM_BYTES);
    });
  }

  /** To be called once the last batch is submitted. */
  free(): void {
    if (this.#bindings.control) this.session.pool.release(this.#bindings.control);
    this.#bindings = {};
  }

  // ---- Stages

  transform(stage: StageSpec): void {
    this.writeSection(RESIDUAL_SECTION, this.session.gpuCodec.residualBytes(this));
    this.#runStage(stage, 0);
  }

  predict(stage: StageSpec, references: readonly GpuFrame[], motionKernel: number): void {
    this.readSection(RESIDUAL_SECTION);
    this.#references = references;
    this.#setFrame(this.session.arena.allocate(this.header.format));
    this.#runStage(stage, motionKernel);
  }

  filter(stage: StageSpec, filter: number): void {
    this.#runStage(stage, filter);
  }

  /** Runs the stream's own filters on a copy of the frame, and gives that as `keepAsReference` does. */
  keepFilteredCopy(loop: readonly StageSpec[], filter: number, otherField: GpuFrame | undefined): GpuFrame {
    const prediction = this.holdFrame();
    this.#phasePrefix = "reference ";
    this.#copyRowsTo(this.session.arena.allocate(this.header.format));
    for (const stage of loop) this.#runStage(stage, filter, this.#prediction);
    this.#phasePrefix = "";
    const reference = this.keepAsReference(otherField);
    this.#setFrame(prediction);
    return reference;
  }

  /** Gives the frame, for the caller to release. A field is woven into `otherField`, which the caller already holds. */
  keepAsReference(otherField: GpuFrame | undefined): GpuFrame {
    if (!otherField) return this.holdFrame();
    const field = this.holdFrame();
    this.#copyRowsTo(otherField.hold());
    this.#setFrame(field);
    return otherField;
  }

  /** The frame as it is now, for the caller to release. */
  holdFrame(): GpuFrame {
    return this.#resident().hold();
  }

  // ---- Transfers

  /** Takes the frame from the CPU. */
  loadSamples(frame: HostFrame): void {
    this.#hostSamples = frame;
  }

  /** Whether no stage has touched the samples given to `loadSamples`. */
  get isUntouched(): boolean {
    return this.#hostSamples !== undefined;
  }

  /** Uploads a frame that is not this picture's, for the caller to release. */
  uploadReference({ format, samples }: HostFrame): GpuFrame {
    const frame = this.session.arena.allocate(format);
    this.#batch.upload(frame, 0, samples);
    return frame;
  }

  /** The bytes are valid only during `receive`, here and below. */
  downloadSamples(receive: (samples: Uint8Array) => void): void {
    this.#download(this.#resident(), this.#resident().bytes, receive);
  }

  /** Does nothing if no stage of this batch has written the section. */
  downloadSection(name: string, receive: (bytes: Uint8Array) => void): void {
    if (this.#written?.name !== name) return;
    if (this.#written.bytes === 0) receive(new Uint8Array(0));
    else this.#download(this.#bindings.residual!, this.#written.bytes, receive);
  }

  // ---- GpuPicture

  get format(): PictureFormat {
    return (this.#hostSamples ?? this.#frame ?? this.header).format;
  }

  section(name: string): Uint8Array {
    return this.host.section(name);
  }

  dispatch(shader: Shader, workgroups: Workgroups, args: readonly number[] = []): void {
    if (typeof workgroups !== "number") {
      if (!workgroups.includes(0)) this.#batch.dispatch(this.#launchOf(shader), workgroups, args);
      return;
    }
    for (let first = 0; first < workgroups; first += MAX_WORKGROUPS) {
      this.#batch.dispatch(this.#launchOf(shader), [Math.min(MAX_WORKGROUPS, workgroups - first)], args, first);
    }
  }

  useScratch(bytes: number): void {
    this.#batch.clear(this.#bindNew("scratch", bytes, "a stage's scratch memory"), bytes);
  }

  writeSection(name: string, bytes: number): void {
    this.#batch.clear(this.#bindSection(name, bytes), bytes);
  }

  readSection(name: string): boolean {
    if (this.#written?.name !== name) {
      const section = this.host.section(name);
      this.#batch.upload(this.#bindSection(name, section.length), 0, section);
    }
    return this.#written!.bytes > 0;
  }

  moveFrameToSource(format: PictureFormat = this.format): void {
    const spare = this.#spare, isReusable = spare?.format === format && !spare.isShared;
    const source = this.#resident(), frame = isReusable ? spare : this.session.arena.allocate(format);
    if (!isReusable) this.#batch.releaseLater(spare);
    [this.#source, this.#spare, this.#frame] = [source, source, frame];
  }

  /** The stage that making a reference is booked to. */
  get #prediction(): string {
    return this.session.codec.stages.find(({ role }) => role === "prediction")!.name;
  }

  /** Worked out once for all the steps of a wavefront. */
  #launchOf(shader: Shader): Launch {
    const last = this.#last?.shader === shader ? this.#last.launch : undefined;
    if (last?.bindings === this.#bindings && last.frame === this.#frame && last.source === this.#source) return last;
    const { gpu, meter } = this.session;
    for (const name of shader.sections) this.#uploadSection(name);
    const launch = {
      account: meter.account(this.#account, this.#phasePrefix + shader.phase, "gpu"),
      shader: gpu.pipelines.compile(shader, bytesPerSample(this.header.format)),
      bindings: this.#bindings,
      frame: this.#hostSamples ? this.#resident() : this.#frame,
      source: this.#source,
      resized: this.format === this.header.resized ? this.format : undefined,
    };
    this.#last = { shader, launch };
    return launch;
  }

  #runStage({ name }: StageSpec, variant: number, account: string = name): void {
    this.#account = account;
    this.session.gpuCodec.stages[name](this, variant);
    this.#source = undefined;
    if (!this.#bindings.scratch) return;
    this.#batch.releaseLater(this.#bindings.scratch);
    this.#bindings = { ...this.#bindings, scratch: undefined };
  }

  /** Makes `target` the frame, with the picture's rows in it. One buffer cannot be copied within, so a shader does it. */
  #copyRowsTo(target: GpuFrame): void {
    const { format } = this.header;
    [this.#source, this.#account] = [this.#resident(), this.#prediction];
    this.#setFrame(target);
    this.dispatch(COPY, [
      Math.ceil(format.width / 4 / ROW_LANES),
      pictureHeight(this.header),
      planeCount(format.chroma),
    ]);
    this.#source = undefined;
  }

  /** Takes over one hold on `frame`. The frame before stays in place until the batch is submitted. */
  #setFrame(frame: GpuFrame | undefined): void {
    this.#batch.releaseLater(this.#frame);
    this.#frame = frame;
  }

  #resident(): GpuFrame {
    if (this.#hostSamples) this.#setFrame(this.uploadReference(this.#hostSamples));
    this.#hostSamples = undefined;
    return this.#frame!;
  }

  #download(from: Place, count: number, receive: (bytes: Uint8Array) => void): void {
    this.#batch.download(from, count, ({ read, release }) => {
      receive(read());
      release();
    });
  }

  #uploadSection(name: string): void {
    if (name === RESIDUAL_SECTION || this.#uploaded.has(name)) return;
    const index = this.session.codec.sections.findIndex((section) => section.name === name);
    const control = this.#bindings.control ?? this.#bindNew("control", this.#controlBytes, "a picture's control data");
    this.#batch.upload(control, this.#sections[index].offset, this.host.section(name));
    this.#uploaded.add(name);
  }

  #bindSection(name: string, bytes: number): GPUBuffer {
    this.#written = { name, bytes };
    return this.#bindNew("residual", bytes, `a picture's ${name}`);
  }

  #bindNew(name: keyof Bindings, bytes: number, what: string): GPUBuffer {
    const buffer = this.session.pool.acquire("storage", bytes, what);
    this.#batch.releaseLater(this.#bindings[name]);
    this.#bindings = { ...this.#bindings, [name]: buffer };
    return buffer;
  }
}
