import { type PictureHeader, type Stage, STAGES } from "../../codecs/common/codec.ts";
import { alignUp, bytesPerSample } from "../../codecs/common/format.ts";
import * as d from "../../codecs/common/kernels/descriptors.ts";
import { bandCount, formatWords } from "../../codecs/common/picture_words.ts";
import type { Derivation } from "../../gpu/common/codec.ts";
import { totalLength, wordsOf } from "../../runtime/bytes.ts";
import { damaged } from "../../runtime/errors.ts";
import type { StoredFrame } from "./frame_store.ts";
import type { Block } from "./heap.ts";
import type { Machine, TaskSpec } from "./machine.ts";

const LINE_BUFFER_ROWS = 16;

/** A picture in WebAssembly memory: its descriptor and sections, and a hold on the frames it uses. */
export class LoadedPicture {
  /** The frames of `header.references`, stand-ins included. Set if the run has samples. */
  references: StoredFrame[] = [];
  /** Given if the picture is still entropy coded. */
  parseAfter: TaskSpec["parseAfter"];
  /** Sections that the codec does not know, which pass through every stage. */
  readonly foreignSections: Record<string, Uint8Array> = {};
  /** Address space taken, most of which is never touched. */
  reservedBytes = 0;
  readonly #descriptor: number;
  readonly #blocks: Block[] = [];
  readonly #held: StoredFrame[] = [];

  constructor(private readonly machine: Machine, readonly header: PictureHeader, readonly frame: StoredFrame) {
    this.#descriptor = this.#allocate("descriptor", 4 * d.PICTURE_WORDS);
    const lineBytes = alignUp(header.format.width, 64) * bytesPerSample(header.format);
    const lineBuffer = this.#allocate("lines", LINE_BUFFER_ROWS * lineBytes);
    const words = this.#words.fill(0);
    words.set(formatWords(header));
    words[d.PICTURE_LINE_BUFFER] = lineBuffer;
    // An absent section is empty, but still has an address that may be read around.
    words.fill(lineBuffer, d.PICTURE_SECTION_ADDRESSES, d.PICTURE_SECTION_ADDRESSES + d.MAX_SECTIONS);
    this.#held.push(frame.hold());
  }

  /** The part of a task that says which picture it is about. */
  get task(): TaskSpec {
    const { header } = this;
    const isField = header.field !== undefined;
    const frameRowsPerBand = header.bandHeight * (isField ? 2 : 1);
    return { picture: this.#descriptor, bands: bandCount(header), frameRowsPerBand, isField };
  }

  /** What parsing found wrong, if anything. */
  get fault(): string | undefined {
    const code = this.#words[d.PICTURE_FAULT];
    return code === 0 ? undefined : this.machine.codec.faults[code] ?? `fault ${code}`;
  }

  /** A view of a section. Its length is final once the stage that writes it is done. */
  section(name: string): Uint8Array {
    const index = this.#indexOf(name);
    const words = this.#words;
    return this.machine.heap.bytes(words[d.PICTURE_SECTION_ADDRESSES + index], words[d.PICTURE_SECTION_BYTES + index]);
  }

  /** Loads a section, or with a number reserves that many bytes for it. */
  setSection(name: string, content: Uint8Array | Uint8Array[] | number): void {
    const pieces = typeof content === "number" ? [] : [content].flat();
    const bytes = typeof content === "number" ? content : totalLength(pieces);
    // Loaded sections vary in size with every picture; whole octaves keep their pools few.
    let address = this.#allocate(name, typeof content === "number" ? bytes : 2 ** Math.ceil(Math.log2(bytes + 1)));
    const words = this.#words;
    words[d.PICTURE_SECTION_ADDRESSES + this.#indexOf(name)] = address;
    words[d.PICTURE_SECTION_BYTES + this.#indexOf(name)] = bytes;
    for (const piece of pieces) {
      this.machine.write(address, piece);
      address += piece.length;
    }
    // What a kernel reads past damaged data must not depend on the block's earlier use.
    if (pieces.length > 0) this.machine.heap.bytes(address, d.OVERREAD_BYTES).fill(0);
  }

  setParseSources(carryBytes: number, sources: { frame: StoredFrame; whole: boolean }[]): void {
    this.frame.carry ??= this.machine.heap.allocate("carry", carryBytes);
    const words = this.#words;
    words[d.PICTURE_CARRY] = this.frame.carry.address;
    sources.forEach(({ frame }, index) => {
      words[d.PICTURE_PARSE_SOURCES + index] = frame.carry!.address;
      this.#held.push(frame.hold());
    });
    const waits = [...sources, { frame: this.frame, whole: true }];
    this.parseAfter = waits.flatMap(({ frame, whole }) => frame.tasks.map((task) => ({ task, whole })));
  }

  setReferences(references: StoredFrame[]): void {
    this.references = references;
    for (const frame of references) this.#held.push(frame.hold());
  }

  /** Points the descriptor at the references' buffers, which prediction on the CPU needs. */
  bindReferences(): void {
    this.#words.set(this.references.map((frame) => frame.reference!.descriptor), d.PICTURE_REFERENCES);
  }

  /** Lets a kernel write `words` words about the picture, which are valid until it is freed. */
  derive(words: number, derivation: Derivation): Int32Array {
    const address = this.#allocate("derived", 4 * words);
    derivation(this.machine.kernels, this.#descriptor, address);
    return wordsOf(this.machine.heap.bytes(address, 4 * words));
  }

  /** Refuses control data that would lead a kernel from `stage` on astray. */
  validate(stage: Stage): void {
    const result = this.machine.kernels.validate(this.#descriptor, STAGES.indexOf(stage));
    if (result === 0) return;
    throw damaged(`picture ${this.header.id} has an invalid ${this.machine.codec.sections[result - 1].name} section`);
  }

  free(): void {
    for (const block of this.#blocks.splice(0)) this.machine.heap.free(block);
    for (const frame of this.#held.splice(0)) frame.release();
  }

  get #words(): Uint32Array {
    return this.machine.heap.words(this.#descriptor, d.PICTURE_WORDS);
  }

  #indexOf(name: string): number {
    const index = this.machine.codec.sections.findIndex((section) => section.name === name);
    if (index < 0) throw new Error(`${this.machine.codec.title} has no section ${name}`);
    return index;
  }

  #allocate(purpose: string, bytes: number): number {
    const block = this.machine.heap.allocate(purpose, bytes);
    this.#blocks.push(block);
    this.reservedBytes += block.bytes;
    return block.address;
  }
}
