/** Brings pictures into WebAssembly memory, and checks those that come from outside. */

import type { CodedPicture } from "../../codecs/common/codec.ts";
import { planeCount } from "../../codecs/common/format.ts";
import { givesSamples } from "../../codecs/common/stages.ts";
import type { Stage } from "../../codecs/mod.ts";
import { damaged } from "../../runtime/errors.ts";
import { Packer } from "./frame_buffer.ts";
import { FrameStore } from "./frame_store.ts";
import type { Block } from "./heap.ts";
import { LoadedPicture } from "./loaded_picture.ts";
import type { Machine } from "./machine.ts";
import { ownStages, remainingStages } from "./plan.ts";
import { type PictureRecord, PLANE_SECTIONS } from "./records.ts";

export class PictureLoader {
  readonly store: FrameStore;
  readonly packer: Packer;
  readonly #comesWithSamples: boolean;
  readonly #leavesWithSamples: boolean;
  /** The index in `Codec.stages` of the first that may still read the control data. */
  readonly #firstReader: number;
  #readBuffer: Block | undefined;

  constructor(private readonly machine: Machine, done: readonly Stage[], stages: readonly Stage[]) {
    const { codec } = machine;
    this.store = new FrameStore(machine);
    this.packer = new Packer(machine);
    this.#comesWithSamples = ownStages(codec, done).some(givesSamples);
    this.#leavesWithSamples = this.#comesWithSamples || ownStages(codec, stages).some(givesSamples);
    const ahead = stages.length > 0 ? [stages[0], ...remainingStages([stages[0]])] : remainingStages(done);
    this.#firstReader = codec.stages.length - ownStages(codec, ahead).length;
  }

  /** A `BufferLender`: what is read into the heap is loaded by a fast copy. */
  lend(bytes: number): Uint8Array {
    const { heap } = this.machine;
    if (!this.#readBuffer || this.#readBuffer.bytes < bytes) this.#readBuffer = heap.allocate("input", 1.5 * bytes);
    return heap.bytes(this.#readBuffer.address, bytes);
  }

  load(record: CodedPicture | PictureRecord): LoadedPicture {
    const header = { ...record.header };
    const picture = new LoadedPicture(this.machine, header, this.store.open(header));
    if (record.type === "coded") {
      for (const [name, content] of Object.entries(record.sections)) picture.setSection(name, content);
      const sources = record.parseSources.map(({ id, whole }) => ({ frame: this.store.get(id), whole }));
      picture.setParseSources(record.carryBytes, sources);
    } else {
      this.#loadControlData(picture, record.sections);
      if (this.#comesWithSamples) this.#loadSamples(picture, record.sections);
    }
    if (this.#leavesWithSamples) {
      picture.setReferences(header.references.map((id) => this.store.referenceFor(header, id)));
    }
    return picture;
  }

  #loadControlData(picture: LoadedPicture, sections: PictureRecord["sections"]): void {
    const { codec } = this.machine;
    let mayBeRead = this.#firstReader < codec.stages.length;
    for (const [name, bytes] of Object.entries(sections)) {
      if (codec.sections.some((section) => section.name === name)) {
        picture.setSection(name, bytes);
        mayBeRead = true;
      } else if (!PLANE_SECTIONS.some((plane) => plane === name)) picture.foreignSections[name] = bytes.slice();
    }
    if (mayBeRead) picture.validate(this.#firstReader);
  }

  #loadSamples({ frame, header }: LoadedPicture, sections: PictureRecord["sections"]): void {
    frame.output ??= frame.newBuffer();
    for (let plane = 0; plane < planeCount(header.format.chroma); plane++) {
      const rows = frame.output.rows(plane, header.field);
      const samples = sections[PLANE_SECTIONS[plane]];
      if (samples?.length !== rows.rowBytes * rows.count) {
        throw damaged(`picture ${header.id} has an invalid ${PLANE_SECTIONS[plane]} section`);
      }
      this.packer.unpack(rows, samples);
    }
    this.packer.release();
  }
}
