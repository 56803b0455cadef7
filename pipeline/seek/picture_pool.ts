/**
 * Holds coded pictures back from the decoder, and lets through only those that a wanted frame depends on. It goes by
 * the references in their headers, so it knows no codec.
 */

import { type CodedPicture, type DisplayRecord, MISSING_FRAME } from "../../codecs/common/codec.ts";

/** Past this, what is held is decoded whether it will be needed or not, so a stream with no key frames costs no more. */
const MAX_HELD_BYTES = 64 * 2 ** 20;
/** A guess at what a picture's objects take. */
const PICTURE_OVERHEAD_BYTES = 2 ** 14;
/** The most decoded frames that are kept for pictures which are still held. */
const MAX_KEPT_FRAMES = 32;

/** A frame of the stream: one picture, or two fields. */
export class PooledFrame {
  /** The decoder's name for it, once it has been let through. */
  id: number | undefined;
  /** Empty from then on. */
  pictures: { coded: CodedPicture; sources: Map<number, PooledFrame> }[] = [];
  bytes = 0;

  /** @param order Its place in decoding order. */
  constructor(readonly order: number, readonly isKey: boolean) {}

  get sources(): PooledFrame[] {
    return this.pictures.flatMap(({ sources }) => [...sources.values()]);
  }
}

function bytesOf({ sections }: CodedPicture): number {
  const pieces = Object.values(sections).flat();
  return pieces.reduce<number>((sum, piece) => sum + (typeof piece === "number" ? 0 : piece.length), 0);
}

/** The held frames that some frames depend on, themselves included, in decoding order. */
function heldFor(roots: PooledFrame[]): PooledFrame[] {
  const all = new Set(roots);
  for (const frame of all) for (const source of frame.sources) all.add(source);
  return [...all].filter(({ id }) => id === undefined).sort((a, b) => a.order - b.order);
}

export class PicturePool {
  /** Each gives frames that may yet be wanted or predicted from. Others are left to the garbage collector. */
  readonly holders = new Set<() => Iterable<PooledFrame | undefined>>();
  /** What the decoder is to be sent. */
  readonly outbox: (CodedPicture | DisplayRecord)[] = [];
  #added = 0;
  #decoded = 0;
  #bytesSinceCheck = 0;

  /** @param frames By the ids of the picture's own parser. The picture's frame is added. */
  add(coded: CodedPicture, frames: Map<number, PooledFrame>): void {
    const { id, references, info } = coded.header;
    if (!frames.has(id)) frames.set(id, new PooledFrame(this.#added++, info.key));
    const sources = new Map<number, PooledFrame>();
    for (const source of [...references, ...coded.parseSources.map(({ id }) => id)]) {
      if (frames.has(source)) sources.set(source, frames.get(source)!);
    }
    const [frame, bytes] = [frames.get(id)!, bytesOf(coded) + PICTURE_OVERHEAD_BYTES];
    frame.pictures.push({ coded, sources });
    frame.bytes += bytes;
    this.#bytesSinceCheck += bytes;
  }

  /** To be called between frames. */
  limitMemory(): void {
    if (this.#bytesSinceCheck < MAX_HELD_BYTES / 4) return;
    this.#bytesSinceCheck = 0;
    const held = heldFor(this.#roots());
    if (held.reduce((sum, { bytes }) => sum + bytes, 0) > MAX_HELD_BYTES) this.#release(held, []);
  }

  /** Has frames decoded, unless they have been, and put out with the times given. */
  show(frames: PooledFrame[], times: [number, number][]): void {
    this.#release(heldFor(frames), frames, times);
  }

  #roots(): PooledFrame[] {
    return [...this.holders].flatMap((holder) => [...holder()]).filter((frame) => frame !== undefined);
  }

  #release(due: PooledFrame[], shown: PooledFrame[], times?: [number, number][]): void {
    const kept = new Set([...this.#roots(), ...shown]);
    const isDue = new Set(due);
    for (const frame of kept) if (!isDue.has(frame)) { for (const source of frame.sources) kept.add(source); }
    const lasting = [...kept].filter((frame) => frame.id !== undefined || isDue.has(frame));
    if (lasting.length > MAX_KEPT_FRAMES) {
      const held = heldFor([...kept]);
      if (held.length > due.length) return this.#release(held, shown, times);
    }
    const lastUse = new Map<PooledFrame, number>(due.flatMap((frame, i) => frame.sources.map((source) => [source, i])));
    for (const frame of lasting) lastUse.set(frame, Infinity);
    const keepAfter = (step: number): number[] => {
      for (const [frame, last] of lastUse) if (last <= step) lastUse.delete(frame);
      return [...lastUse.keys()].flatMap(({ id }) => id ?? []);
    };
    due.forEach((frame, step) => {
      this.#letThrough(frame);
      if (step < due.length - 1) this.outbox.push({ type: "display", show: [], keep: keepAfter(step) });
    });
    this.outbox.push({ type: "display", show: shown.map(({ id }) => id!), keep: keepAfter(due.length), times });
  }

  #letThrough(frame: PooledFrame): void {
    const id = frame.id = this.#decoded++;
    for (const { coded, sources } of frame.pictures.splice(0)) {
      const rename = (source: number): number => sources.get(source)?.id ?? MISSING_FRAME;
      this.outbox.push({
        ...coded,
        header: { ...coded.header, id, references: coded.header.references.map(rename) },
        parseSources: coded.parseSources.map((source) => ({ ...source, id: rename(source.id) })),
      });
    }
  }
}
