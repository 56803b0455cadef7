import { wordsOf } from "../../codecs/bytes.ts";
import { TRANSFORM_FLAGS, TRANSFORM_WORDS } from "../../codecs/hevc/layout/transforms.ts";
import type { GpuPicture, Shader } from "../codec.ts";
import { WordList } from "../word_list.ts";
import { log2SizeOf } from "./control.ts";
import { BATCH_COUNT, BATCH_LOG2_SIZE, BATCH_MEMBERS, BATCH_SAMPLES, BATCH_WORDS } from "./layout.ts";

const SMALLEST_LOG2_SIZE = 2;
/** Kept from picture to picture for their memory's sake. */
const BY_SIZE = [4, 8, 16, 32].map(() => new WordList());
const BATCHES = new WordList();

/** Which transform blocks a shader takes: those with none of the flag bits `without`, and some of `withAny`. */
export interface Selection {
  withAny: number;
  without: number;
}

function sortBySize(transforms: Int32Array, { withAny, without }: Selection): void {
  for (const members of BY_SIZE) members.length = 0;
  for (let index = 0, at = TRANSFORM_FLAGS; at < transforms.length; index++, at += TRANSFORM_WORDS) {
    const flags = transforms[at];
    if (flags & withAny && !(flags & without)) BY_SIZE[log2SizeOf(flags) - SMALLEST_LOG2_SIZE].push(index);
  }
}

/**
 * Dispatches a shader that uses `batch_member` once over some of the transform blocks. They are sorted by size, so that
 * every lane has a quad to work on and neighbouring lanes do the same.
 */
export function dispatchOverTransforms(picture: GpuPicture, shader: Shader, selection: Selection): void {
  sortBySize(wordsOf(picture.section("transforms")), selection);
  BATCHES.length = 0;
  BY_SIZE.forEach((members, index) => {
    const log2Size = SMALLEST_LOG2_SIZE + index;
    const capacity = BATCH_SAMPLES >> 2 * log2Size;
    const membersAt = picture.addWork(members.view());
    for (let first = 0; first < members.length; first += capacity) {
      const batch = BATCHES.extend(BATCH_WORDS);
      BATCHES.words[batch + BATCH_MEMBERS] = membersAt + first;
      BATCHES.words[batch + BATCH_COUNT] = Math.min(capacity, members.length - first);
      BATCHES.words[batch + BATCH_LOG2_SIZE] = log2Size;
    }
  });
  picture.dispatch(shader, BATCHES.length / BATCH_WORDS, [picture.addWork(BATCHES.view())]);
}
