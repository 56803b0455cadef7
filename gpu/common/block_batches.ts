import type { GpuPicture, Shader } from "./codec.ts";
import { BATCH_COUNT, BATCH_MEMBERS, BATCH_SHAPE, BATCH_WORDS } from "./layout.ts";
import { WordList } from "./word_list.ts";

/**
 * Deals blocks out to workgroups in batches of one shape, so that neighbouring lanes do the same. What a shape is, such
 * as a size, is the codec's choice. Keep the object from picture to picture, for its memory's sake.
 */
export class BlockBatches {
  readonly #byShape: WordList[];
  readonly #batches = new WordList();

  /** @param capacities For each shape, how many blocks one workgroup takes. */
  constructor(private readonly capacities: readonly number[]) {
    this.#byShape = capacities.map(() => new WordList());
  }

  add(shape: number, block: number): void {
    this.#byShape[shape].push(block);
  }

  /** Runs a shader that includes `block_batches.wgsl` on the blocks added since the last call. */
  dispatch(picture: GpuPicture, shader: Shader): void {
    const batches = this.#batches;
    batches.length = 0;
    this.#byShape.forEach((members, shape) => {
      const capacity = this.capacities[shape];
      const membersAt = picture.addWork(members.view());
      for (let first = 0; first < members.length; first += capacity) {
        const at = batches.extend(BATCH_WORDS);
        batches.words[at + BATCH_MEMBERS] = membersAt + first;
        batches.words[at + BATCH_COUNT] = Math.min(capacity, members.length - first);
        batches.words[at + BATCH_SHAPE] = shape;
      }
      members.length = 0;
    });
    picture.dispatch(shader, batches.length / BATCH_WORDS, [picture.addWork(batches.view())]);
  }
}
