import { wordsOf } from "../../codecs/bytes.ts";
import { TRANSFORM_FLAGS, TRANSFORM_WORDS } from "../../codecs/hevc/layout/transforms.ts";
import type { GpuPicture, Shader } from "../codec.ts";
import { log2SizeOf } from "./control.ts";
import { BATCH_COUNT, BATCH_LOG2_SIZE, BATCH_MEMBERS, BATCH_SAMPLES, BATCH_WORDS } from "./layout.ts";

const LOG2_SIZES = [2, 3, 4, 5];

/**
 * Dispatches a shader that uses `batch_member` once over the transform blocks whose flags it `takes`. They are sorted
 * by size, so that every lane has a quad to work on and neighbouring lanes do the same.
 */
export function dispatchOverTransforms(picture: GpuPicture, shader: Shader, takes: (flags: number) => boolean): void {
  const transforms = wordsOf(picture.section("transforms"));
  const bySize: number[][] = LOG2_SIZES.map(() => []);
  for (let index = 0; index < transforms.length / TRANSFORM_WORDS; index++) {
    const flags = transforms[index * TRANSFORM_WORDS + TRANSFORM_FLAGS];
    if (takes(flags)) bySize[log2SizeOf(flags) - LOG2_SIZES[0]].push(index);
  }
  const capacities = LOG2_SIZES.map((log2Size) => BATCH_SAMPLES >> 2 * log2Size);
  const batches = bySize.reduce((sum, members, size) => sum + Math.ceil(members.length / capacities[size]), 0);
  if (batches === 0) return;

  const words = new Int32Array(batches * BATCH_WORDS + bySize.reduce((sum, members) => sum + members.length, 0));
  let batchAt = 0;
  let membersAt = batches * BATCH_WORDS;
  bySize.forEach((members, size) => {
    for (let first = 0; first < members.length; first += capacities[size], batchAt += BATCH_WORDS) {
      words[batchAt + BATCH_MEMBERS] = membersAt + first;
      words[batchAt + BATCH_COUNT] = Math.min(capacities[size], members.length - first);
      words[batchAt + BATCH_LOG2_SIZE] = LOG2_SIZES[size];
    }
    words.set(members, membersAt);
    membersAt += members.length;
  });
  picture.dispatch(shader, batches, [picture.addWork(words)]);
}
