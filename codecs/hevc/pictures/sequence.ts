/** Decides for each picture whether it can be decoded, its order count (8.3.1) and its references (8.1.3). */

import { CRA, isIrap, isLeading, isRasl, isSubLayerNonReference } from "../headers/nal_types.ts";
import type { Segment, Slice } from "../headers/slice_header.ts";
import type { Sps } from "../headers/sps.ts";
import type { PictureStart } from "./open_picture.ts";
import { PictureBuffer } from "./picture_buffer.ts";

/** Whether pictures of one parameter set can predict from those of another. */
function isCompatible(a: Sps, b: Sps): boolean {
  const shape = ({ format, sizes, temporalMvp }: Sps): string => JSON.stringify([format, sizes.log2Ctb, temporalMvp]);
  return a === b || shape(a) === shape(b);
}

export class Sequence {
  readonly buffer: PictureBuffer = new PictureBuffer();
  /** From a recovery point message for the next picture. */
  recoveryDistance: number | undefined;
  /** Unset until decoding has started, and after an end of sequence. */
  #sps: Sps | undefined;
  #nextId = 0;
  /** Order count of prevTid0Pic. */
  #previousPoc = 0;
  /** The last IRAP picture has NoRaslOutputFlag. */
  #skipsRasl = false;
  /** After a start at a recovery point, pictures before this order count are not right and not shown. */
  #firstShownPoc = -Infinity;

  /** Whether any picture has been decoded. */
  get hasStarted(): boolean {
    return this.#nextId > 0;
  }

  end(): void {
    this.buffer.empty(true);
    this.#sps = undefined;
  }

  /** Begins a picture, or says why it cannot be decoded. */
  begin(segment: Segment, slice: Slice, nalType: number, temporalId: number): PictureStart | "rasl" | "no start" {
    const { sets } = segment;
    const { sps } = sets;
    const { recoveryDistance } = this;
    this.recoveryDistance = undefined;
    if (this.#sps && !isCompatible(this.#sps, sps) && (nalType === CRA || !isIrap(nalType))) this.end();
    if (!this.#sps && !isIrap(nalType) && recoveryDistance === undefined) return "no start";

    const startsSequence = !this.#sps || (isIrap(nalType) && nalType !== CRA);
    if (startsSequence || isIrap(nalType)) this.#skipsRasl = startsSequence;
    if (isRasl(nalType) && this.#skipsRasl) return "rasl";
    const maxPocLsb = 1 << sps.log2MaxPocLsb;
    const poc = startsSequence ? slice.references.pocLsb : this.#orderCount(slice.references.pocLsb, maxPocLsb);
    if (startsSequence) {
      this.buffer.empty(!segment.noOutputOfPriorPictures);
      this.#firstShownPoc = isIrap(nalType) ? -Infinity : poc + recoveryDistance!;
    }
    this.#sps = sps;
    const isDisposable = isSubLayerNonReference(nalType);
    if (startsSequence || (temporalId === 0 && !isLeading(nalType) && !isDisposable)) this.#previousPoc = poc;

    const candidates = this.buffer.applyReferenceSet(slice.references, poc, maxPocLsb);
    this.buffer.makeRoom(sps.buffering);
    const isOutput = slice.isOutput && poc >= this.#firstShownPoc;
    const isReference = !isDisposable || temporalId < sps.subLayers - 1;
    return { id: this.#nextId++, nalType, poc, isOutput, isReference, sets, candidates };
  }

  /** The order count with these low bits that is nearest to the previous one. */
  #orderCount(lsb: number, maxLsb: number): number {
    const ahead = (lsb - this.#previousPoc) & (maxLsb - 1);
    return this.#previousPoc + (ahead > maxLsb / 2 ? ahead - maxLsb : ahead);
  }
}
