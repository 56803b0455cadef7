/**
 * The decoder's parser, run on each frame that the encoder writes. It adapts the probabilities for the next frame and
 * makes the records that deblocking reads, so the encoder cannot disagree with the decoder about either.
 */

import { concatBytes } from "../../../runtime/bytes.ts";
import type { CodedPicture } from "../../common/codec.ts";
import * as d from "../../common/kernels/descriptors.ts";
import { bandCount, formatWords } from "../../common/picture_words.ts";
import { EDGE_MAP_BYTES } from "../layout/control.ts";
import { codec } from "../mod.ts";
import { carryBytes } from "../pictures/sections.ts";
import { edgeMapCount, superblockGrid } from "../records.ts";
import { addFilterWork, type FilterWork } from "./filter_work.ts";
import type { Canvas, Workspace } from "./workspace.ts";

export class LoopDecoder {
  /** The descriptor of the picture parsed last. */
  readonly picture: number;
  /** The carry buffer of that picture; 0 before the first. */
  carry = 0;
  readonly #carries: number[];
  readonly #parser = codec.createParser({ framing: "packets" });
  readonly #sections = new Map<string, { address: number; capacity: number }>();
  #bands = 0;

  constructor(private readonly workspace: Workspace) {
    this.picture = workspace.allocate(4 * d.PICTURE_WORDS);
    this.#carries = [0, 1].map(() => workspace.allocate(carryBytes(workspace.format)));
  }

  parse(frame: Uint8Array): void {
    const coded = [...this.#parser.push({ data: frame })].find((event): event is CodedPicture =>
      event.type === "coded"
    );
    if (!coded) throw new Error("the encoder wrote a frame header that the decoder refuses");
    const words = this.workspace.words(this.picture, d.PICTURE_WORDS).fill(0);
    words.set(formatWords(coded.header));
    codec.sections.forEach(({ name }, index) => {
      const content = coded.sections[name] ?? 0;
      const bytes = typeof content === "number" ? undefined : concatBytes([content].flat());
      const size = words[d.PICTURE_SECTION_BYTES + index] = bytes?.length ?? content as number;
      const address = words[d.PICTURE_SECTION_ADDRESSES + index] = this.#reserve(name, size);
      if (bytes) this.workspace.bytes(address, size).set(bytes);
    });
    // With one probability context and no segments, a frame inherits only from the frame coded before it.
    words.fill(this.carry, d.PICTURE_PARSE_SOURCES, d.PICTURE_PARSE_SOURCES + coded.parseSources.length);
    words[d.PICTURE_CARRY] = this.carry = this.#carries[coded.header.id % 2];
    this.#bands = bandCount(coded.header);
    for (let band = 0; band < this.#bands; band++) this.workspace.kernels.parse(this.picture, 0, band);
    const fault = words[d.PICTURE_FAULT];
    if (fault) throw new Error(`the encoder wrote a frame in which ${codec.faults[fault]}`);
  }

  /** Filters the picture parsed last, at any level. Returns the milliseconds that the filter took. */
  deblock(frame: Canvas, filter: string, level: number): number {
    const { kernels } = this.workspace;
    const index = codec.filters.indexOf(filter);
    kernels.setFilterLevel(this.picture, level);
    const start = performance.now();
    for (let band = 0; band < this.#bands; band++) kernels.deblock(this.picture, frame.descriptor, band, index, 0, 1);
    return performance.now() - start;
  }

  /** Of the picture that was filtered last. */
  countWork(filter: string): FilterWork {
    const { kernels, format } = this.workspace, index = codec.filters.indexOf(filter);
    const bytes = superblockGrid(format).columns * edgeMapCount(index) * EDGE_MAP_BYTES;
    const maps = this.#reserve("edge maps", bytes), work = { edges: 0, reads: 0 };
    for (let band = 0; band < this.#bands; band++) {
      kernels.writeEdgeMaps(this.picture, band, index, maps);
      addFilterWork(work, this.workspace.bytes(maps, bytes), index);
    }
    return work;
  }

  #reserve(name: string, bytes: number): number {
    const old = this.#sections.get(name);
    if (old && old.capacity >= bytes) return old.address;
    const capacity = old ? 2 * bytes : bytes;
    const address = this.workspace.allocate(capacity);
    this.#sections.set(name, { address, capacity });
    return address;
  }
}
