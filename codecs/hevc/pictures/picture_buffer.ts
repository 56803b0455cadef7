/** The decoded picture buffer: which pictures are references (8.3.2), and when they are output (C.5.2). */

import type { DisplayRecord } from "../../common/codec.ts";
import type { ReferenceSet } from "../headers/slice_header.ts";
import type { Buffering } from "../headers/sps.ts";

interface BufferedPicture {
  id: number;
  poc: number;
  marking: "unused" | "short-term" | "long-term";
  awaitsOutput: boolean;
  /** PicLatencyCount. */
  latency: number;
}

/** A picture that the current one may predict from. */
export interface Reference {
  poc: number;
  isLongTerm: boolean;
  /** Unset if the stream has lost it. */
  id?: number;
}

export class PictureBuffer {
  #pictures: BufferedPicture[] = [];
  #due: number[] = [];

  /** Marks pictures by a reference picture set. Returns RefPicListTemp0 and RefPicListTemp1 (8.3.4), unrepeated. */
  applyReferenceSet(set: ReferenceSet, poc: number, maxPocLsb: number): [Reference[], Reference[]] {
    const kept = new Set<BufferedPicture | undefined>();
    const longTerm = set.longTerm.flatMap(({ pocLsb, msbCycles, used }): Reference[] => {
      const wanted = msbCycles === undefined ? pocLsb : poc - set.pocLsb - msbCycles * maxPocLsb + pocLsb;
      const mask = msbCycles === undefined ? maxPocLsb - 1 : -1;
      const found = this.#pictures.find((picture) => picture.marking !== "unused" && (picture.poc & mask) === wanted);
      kept.add(found);
      if (found) found.marking = "long-term";
      return used ? [{ poc: found?.poc ?? wanted, isLongTerm: true, id: found?.id }] : [];
    });
    const shortTerm = set.shortTerm.flatMap(({ delta, used }): Reference[] => {
      const found = this.#pictures.findLast((picture) =>
        picture.marking === "short-term" && picture.poc === poc + delta
      );
      kept.add(found);
      return used ? [{ poc: poc + delta, isLongTerm: false, id: found?.id }] : [];
    });
    for (const picture of this.#pictures) {
      if (!kept.has(picture)) picture.marking = "unused";
    }
    const before = shortTerm.filter((reference) => reference.poc < poc);
    const after = shortTerm.filter((reference) => reference.poc > poc);
    return [[...before, ...after, ...longTerm], [...after, ...before, ...longTerm]];
  }

  /** The id of the reference picture that best stands in for a lost one. */
  nearestReference(poc: number): number | undefined {
    return this.#pictures.filter((picture) => picture.marking !== "unused")
      .sort((a, b) => Math.abs(a.poc - poc) - Math.abs(b.poc - poc))[0]?.id;
  }

  /** Before a picture is decoded (C.5.2.2). */
  makeRoom(buffering: Buffering): void {
    this.#outputWhile(() => this.#isOverdue(buffering) || this.#pictures.length >= buffering.capacity);
  }

  /** After a picture is decoded (C.5.2.3). */
  add(id: number, poc: number, isOutput: boolean, isReference: boolean, buffering: Buffering): void {
    for (const picture of this.#pictures) {
      if (isOutput && picture.poc > poc) picture.latency++;
    }
    this.#pictures.push({
      id,
      poc,
      marking: isReference ? "short-term" : "unused",
      awaitsOutput: isOutput,
      latency: 0,
    });
    this.#outputWhile(() => this.#isOverdue(buffering));
  }

  /** Ends a coded video sequence. */
  empty(outputFirst: boolean): void {
    this.#outputWhile(() => outputFirst);
    this.#pictures = [];
  }

  /** What has become due since the last call. */
  takeDisplay(): DisplayRecord {
    return { type: "display", show: this.#due.splice(0), keep: this.#pictures.map((picture) => picture.id) };
  }

  #isOverdue({ maxReordered, maxLatency }: Buffering): boolean {
    const waiting = this.#pictures.filter((picture) => picture.awaitsOutput);
    return waiting.length > maxReordered || waiting.some((picture) => picture.latency >= maxLatency);
  }

  /** The bumping process (C.5.2.4). */
  #outputWhile(condition: () => boolean): void {
    for (;;) {
      this.#pictures = this.#pictures.filter((picture) => picture.awaitsOutput || picture.marking !== "unused");
      const waiting = this.#pictures.filter((picture) => picture.awaitsOutput);
      if (waiting.length === 0 || !condition()) return;
      const first = waiting.reduce((a, b) => b.poc < a.poc ? b : a);
      first.awaitsOutput = false;
      this.#due.push(first.id);
    }
  }
}
