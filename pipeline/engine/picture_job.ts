/** Takes one picture through stages that alternate between the CPU and the GPU. */

import { RESIDUAL_SECTION } from "../../codecs/common/codec.ts";
import type { PictureFormat } from "../../codecs/common/format.ts";
import type { PassPlanner } from "../../codecs/common/passes.ts";
import { givesSamples, isFilter, type StageSpec } from "../../codecs/common/stages.ts";
import type { Variants } from "../../gpu/common/codec.ts";
import type { GpuFrame } from "../../gpu/common/frame_arena.ts";
import { type Account, addTime } from "../../gpu/common/meter.ts";
import { ResidentPicture } from "../../gpu/common/resident_picture.ts";
import type { Arrival } from "./arrival.ts";
import type { FrameBuffer } from "./frame_buffer.ts";
import type { StoredFrame } from "./frame_store.ts";
import type { FrameState } from "./gpu_frames.ts";
import { GpuJob, type Holdup, type JobContext } from "./gpu_job.ts";
import type { LoadedPicture } from "./loaded_picture.ts";
import { PictureTasks } from "./picture_tasks.ts";
import { type Route, routeFor } from "./route.ts";

/** Consecutive stages on one backend. Samples cross only between legs. */
interface Leg {
  onGpu: boolean;
  stages: StageSpec[];
}

/** Each CPU stage that is timed is a leg of its own. So is a post filter, if the CPU predicts from what comes before it. */
function planLegs(stages: readonly StageSpec[], { gpuStages, meter }: JobContext): Leg[] {
  const legs: Leg[] = [];
  const cpuPredicts = stages.some(({ name, role }) => role === "prediction" && !gpuStages.includes(name));
  for (const stage of stages) {
    const onGpu = gpuStages.includes(stage.name);
    const last = legs.at(-1);
    const standsAlone = onGpu ? stage.role === "post filter" && cpuPredicts : meter.timed;
    if (last?.onGpu === onGpu && !standsAlone) last.stages.push(stage);
    else legs.push({ onGpu, stages: [stage] });
  }
  return legs;
}

function predicts({ stages }: Leg): boolean {
  return stages.some(({ role }) => role === "prediction");
}

export function variantsOf(
  { stages, filter, reference }: Route,
  { gpuStages, plan, gpuCodec }: JobContext,
): Variants {
  const motionKernel = Math.max(0, gpuCodec?.motionKernels?.indexOf(plan.mcKernel ?? "") ?? 0);
  const variants: Record<string, number[]> = {};
  const add = ({ name, role }: StageSpec, filter: number): void => {
    variants[name] = [...new Set([...variants[name] ?? [], role === "prediction" ? motionKernel : filter])];
  };
  const onGpu = stages.filter(({ name }) => gpuStages.includes(name));
  for (const stage of onGpu) add(stage, filter);
  if (predicts({ onGpu: true, stages: onGpu })) {
    for (const stage of reference!.loop.stages) add(stage, reference!.loop.filter);
  }
  return variants;
}

export class PictureJob extends GpuJob {
  readonly #route: Route;
  readonly #variants: Variants;
  readonly #legs: Leg[];
  readonly #state: FrameState;
  readonly #references: FrameState[];
  readonly #ownPart = { isReady: false };
  readonly #ownOutput = { isReady: false };
  readonly #neededParts: { isReady: boolean }[];
  /** The leg that ends with the picture as later ones predict from it; none if they do not. */
  readonly #referenceLeg: Leg | undefined;
  readonly #predictsOnGpu: boolean;
  #resident: ResidentPicture | undefined;

  constructor(context: JobContext, private readonly picture: LoadedPicture) {
    super(context);
    const { machine, plan, meter, frames } = context;
    const { frame, header } = picture;
    const { stages, reference } = this.#route = routeFor(machine.codec, plan, header, true);
    this.#variants = variantsOf(this.#route, context);
    const legs = this.#legs = planLegs(stages.filter(({ role }) => role !== "entropy"), context);
    this.#predictsOnGpu = legs.find(predicts)?.onGpu ?? false;
    this.#state = frames.of(frame).use();
    this.#references = picture.references.map((reference) => frames.of(reference).use());
    this.#neededParts = this.#references.flatMap(({ parts }) => parts);
    this.#state.outputs.push(this.#ownOutput);
    if (reference && frame.header.isReference) {
      this.#referenceLeg = legs.find((leg) => leg.stages.includes(reference.forkAfter));
      this.#state.parts.push(this.#ownPart);
    }
    if (frame.fields.length === 1) meter.frames++;
    // At once, since the next picture's parsing may have to follow this task.
    this.holdup = this.#post(
      stages.filter(({ role }) => role === "entropy"),
      meter.timed ? undefined : this.#planLists,
    );
  }

  protected *run(): Generator<Holdup, void> {
    const { meter, gpuCodec, opening } = this.context;
    if (meter.timed && gpuCodec) yield this.#post([], this.#planLists);
    yield opening;
    let last: Holdup | undefined;
    for (const leg of this.#legs) {
      if (last) yield last;
      if (predicts(leg)) yield { isOver: () => this.#neededParts.every((part) => part.isReady) };
      last = leg.onGpu ? this.#submit(() => this.#recordLeg(leg)) : this.#post(leg.stages);
      if (leg !== this.#referenceLeg) continue;
      if (!leg.onGpu && !this.#predictsOnGpu) this.#ownPart.isReady = true;
      if (leg.onGpu === this.#predictsOnGpu) continue;
      // The last filter runs on the other backend. Then the CPU has the frame, and the GPU is sent it.
      yield last;
      if (leg.onGpu) {
        this.picture.frame.reference = this.picture.frame.output;
        this.#ownPart.isReady = true;
      } else last = this.#submit(() => this.#recordReferenceUpload());
    }
    // All is submitted, so what comes later in the queue may have the buffers.
    this.#resident?.free();
    for (const state of [this.#state, ...this.#references]) state.endUse();
    if (last) yield last;
    this.#ownOutput.isReady = true;
  }

  get #planLists(): PassPlanner {
    return (context) => this.context.gpuCodec?.planLists(context, this.#variants) ?? [];
  }

  #post(stages: StageSpec[], planLists?: PassPlanner): Holdup {
    const { machine, meter } = this.context;
    const { numbers } = new PictureTasks(machine, this.picture, this.#route, stages, true, planLists);
    let account: Account | undefined;
    if (meter.timed && stages.length > 0) account = meter.account(stages[0].name, stages[0].name, "cpu");
    else if (meter.timed && planLists) account = meter.account("transfer", "host", "cpu");
    if (account) addTime(account, 0);
    const work = async (unless?: Arrival): Promise<void> => {
      const start = performance.now();
      await machine.finish(numbers, unless);
      if (account) addTime(account, performance.now() - start);
    };
    return { isOver: () => numbers.every((task) => machine.tasks.isOver(task)), work };
  }

  #submit(record: () => void): Holdup {
    return this.submit(() =>
      (this.#resident ??= new ResidentPicture(this.context.session!, this.picture)).submit(record)
    );
  }

  #recordLeg(leg: Leg): void {
    const { picture } = this;
    const resident = this.#resident!;
    if (isFilter(leg.stages[0])) resident.loadSamples(picture.frame.output!);
    const { forkAfter, loop } = leg === this.#referenceLeg && this.#predictsOnGpu && this.#route.reference || {};
    for (const stage of leg.stages) {
      const [variant] = this.#variants[stage.name]!;
      if (stage.role === "transform") resident.transform(stage);
      else if (stage.role !== "prediction") resident.filter(stage, variant);
      else resident.predict(stage, picture.references.map((frame) => this.#referenceOn(frame)), variant);
      if (stage !== forkAfter) continue;
      const { reference: otherField } = this.#state;
      const needsCopy = loop!.stages.length > 0;
      this.#publish(
        needsCopy
          ? resident.keepFilteredCopy(loop!.stages, loop!.filter, otherField)
          : resident.keepAsReference(otherField),
      );
    }
    if (givesSamples(leg.stages.at(-1)!)) this.#recordOutput(leg);
    const has = (stage?: string): boolean => leg.stages.some(({ name }) => name === stage);
    const { machine, plan } = this.context;
    for (const { name, writer, lastReader } of machine.codec.sections) {
      // A run on the CPU that uses its own residual does not keep that either.
      const isKept = plan.givesRecords && plan.keepSections && name !== RESIDUAL_SECTION;
      if (!has(writer) || (has(lastReader) && !isKept)) continue;
      resident.downloadSection(name, (bytes) => picture.setSection(name, bytes));
    }
  }

  /** A frame stays on the GPU until it is due, unless the host needs it sooner or whole. */
  #recordOutput(leg: Leg): void {
    const { header } = this.picture, { givesRecords, verify } = this.context.plan;
    const resident = this.#resident!;
    if (resident.isUntouched) return;
    const hostPredictsFromIt = leg === this.#referenceLeg && !this.#predictsOnGpu;
    if (givesRecords || verify || header.field || hostPredictsFromIt || leg !== this.#legs.at(-1)) {
      const output = this.#hostBuffer(resident.format);
      resident.downloadSamples((samples) => output.setSamples(samples, header.field));
    } else {
      this.#state.output = resident.holdFrame();
      this.#ownOutput.isReady = true;
    }
  }

  /** The frame's output buffer, or a new one if that has another size or has to stay as it is for prediction. */
  #hostBuffer(format: PictureFormat): FrameBuffer {
    const { frame, header } = this.picture, { output, reference } = frame;
    if (output && (header.field || (output !== reference && output.format === format))) return output;
    if (output) this.picture.useUp(output);
    return frame.output = frame.newBuffer(format);
  }

  #recordReferenceUpload(): void {
    this.#resident!.loadSamples(this.picture.frame.reference!);
    this.#publish(this.#resident!.keepAsReference(this.#state.reference));
  }

  #publish(reference: GpuFrame): void {
    this.#state.reference = reference;
    this.#ownPart.isReady = true;
  }

  /** Only the grey stand-in for a missing reference is not there already. */
  #referenceOn(frame: StoredFrame): GpuFrame {
    return this.context.frames.of(frame).reference ??= this.#resident!.uploadReference(frame.reference!);
  }
}
