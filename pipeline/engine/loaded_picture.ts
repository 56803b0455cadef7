import type { PictureHeader } from "../../codecs/common/codec.ts";
import { alignUp, bytesPerSample } from "../../codecs/common/format.ts";
import * as d from "../../codecs/common/kernels/descriptors.ts";
import { formatWords } from "../../codecs/common/picture_words.ts";
import { totalLength } from "../../runtime/bytes.ts";
import { damaged } from "../../runtime/errors.ts";
import type { FrameBuffer } from "./frame_buffer.ts";
import type { StoredFrame } from "./frame_store.ts";
import type { Block } from "./heap.ts";
import type { Machine } from "./machine.ts";
import type { TaskSpec } from "./task_poster.ts";

const LINE_BUFFER_ROWS = 16;

/** A picture in WebAssembly memory: its descriptor and sections, and a hold on the frames it uses. */
export class LoadedPicture {
  /** The frames of `header.references`, stand-ins included. Set if the run has samples. */
  references: StoredFrame[] = [];
  /** What its parsing waits for. */
  parseWaits: TaskSpec["waits"] = [];
  /** Sections that the codec does not know, which pass through every stage. */
  readonly foreignSections: Record<string, Uint8Array> = {};
  readonly descriptor: number;
  readonly #words: Uint32Array;
  readonly #reserved = new Set<string>();
  readonly #blocks: Block[] = [];
  readonly #usedUp: FrameBuffer[] = [];
  readonly #held: StoredFrame[] = [];

  constructor(private readonly machine: Machine, readonly header: PictureHeader, readonly frame: StoredFrame) {
    this.descriptor = this.#allocate("descriptor", 4 * d.PICTURE_WORDS);
    const lineBytes = alignUp(header.format.width, 64) * bytesPerSample(header.format);
    const lineBuffer = this.#allocate("lines", LINE_BUFFER_ROWS * lineBytes);
    const words = this.#words = machine.heap.words(this.descriptor, d.PICTURE_WORDS).fill(0);
    words.set(formatWords(header));
    words[d.PICTURE_LINE_BUFFER] = lineBuffer;
    // An absent section is empty, but still has an address that may be read around.
    words.fill(lineBuffer, d.PICTURE_SECTION_ADDRESSES, d.PICTURE_SECTION_ADDRESSES + d.MAX_SECTIONS);
    this.#held.push(frame.hold());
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
    const pieces = typeof content === "number" ? [] : Array.isArray(content) ? content : [content];
    const bytes = typeof content === "number" ? content : totalLength(pieces);
    // Loaded sections vary in size with every picture; whole octaves keep their pools few.
    let address = this.#allocate(name, typeof content === "number" ? bytes : 2 ** Math.ceil(Math.log2(bytes + 1)));
    const index = this.#indexOf(name);
    this.#words[d.PICTURE_SECTION_ADDRESSES + index] = address;
    this.#words[d.PICTURE_SECTION_BYTES + index] = bytes;
    for (const piece of pieces) {
      this.machine.write(address, piece);
      address += piece.length;
    }
    // What a kernel reads past damaged data must not depend on the block's earlier use.
    if (pieces.length > 0) this.machine.heap.bytes(address, d.OVERREAD_BYTES).fill(0);
  }

  /** Reserves a section for a pass, unless the same pass of another branch has. */
  reserveSection(name: string, bytes: number): void {
    if (!this.#reserved.has(name)) this.setSection(name, bytes);
    this.#reserved.add(name);
  }

  /** Takes over a buffer that a pass replaces, to free it with the picture unless it is the reference. */
  useUp(buffer: FrameBuffer): FrameBuffer {
    if (!this.#usedUp.includes(buffer)) this.#usedUp.push(buffer);
    return buffer;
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
    this.parseWaits = waits.flatMap(({ frame, whole }) =>
      frame.parseTasks.map((task) => ({ task, lookahead: whole ? Infinity : 0 }))
    );
  }

  setReferences(references: StoredFrame[]): void {
    this.references = references;
    for (const frame of references) this.#held.push(frame.hold());
  }

  /** Points the descriptor at the references' buffers, for prediction on the CPU. Returns the tasks that write them. */
  bindReferences(): number[] {
    this.#words.set(this.references.map((frame) => frame.reference!.descriptor), d.PICTURE_REFERENCES);
    return this.references.flatMap((frame) => frame.referenceTasks);
  }

  /** Refuses control data that would lead a kernel from `stage`, an index of `Codec.stages`, on astray. */
  validate(stage: number): void {
    const result = this.machine.kernels.validate(this.descriptor, stage);
    if (result === 0) return;
    throw damaged(`picture ${this.header.id} has an invalid ${this.machine.codec.sections[result - 1].name} section`);
  }

  free(): void {
    const { output, reference } = this.frame;
    for (const buffer of this.#usedUp.splice(0)) if (buffer !== output && buffer !== reference) buffer.free();
    for (const block of this.#blocks.splice(0)) this.machine.heap.free(block);
    for (const frame of this.#held.splice(0)) frame.release();
  }

  #indexOf(name: string): number {
    const index = this.machine.codec.sections.findIndex((section) => section.name === name);
    if (index < 0) throw new Error(`${this.machine.codec.title} has no section ${name}`);
    return index;
  }

  #allocate(purpose: string, bytes: number): number {
    const block = this.machine.heap.allocate(purpose, bytes);
    this.#blocks.push(block);
    return block.address;
  }
}
