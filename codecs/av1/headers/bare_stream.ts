/** Cuts a bare stream, which comes in any pieces, into OBUs or into the temporal units of Annex B. */

import { concatBytes } from "../../../runtime/bytes.ts";
import { checkPacketSize } from "../../common/limits.ts";
import { type Obu, OBU_TEMPORAL_DELIMITER, payloadAt, sizedAt, splitAnnexB, splitObus, startsSizedObu } from "./obu.ts";
import { isAnnexB } from "./sniff.ts";

/** Enough to see how a unit starts: three sizes and an OBU's header. */
const HEAD_BYTES = 25;

/** The OBUs of a unit, whose iteration throws on damage; or undefined where data had to be skipped. */
export type Unit = Iterable<Obu> | undefined;

export class BareStream {
  #pieces: Uint8Array[] = [];
  #length = 0;
  /** Nothing can be done before there are so many bytes. */
  #wanted = HEAD_BYTES;
  #isAnnexB: boolean | undefined;
  #isLost = false;

  *push(piece: Uint8Array): Generator<Unit> {
    this.#pieces.push(piece);
    this.#length += piece.length;
    if (this.#length >= this.#wanted) yield* this.#cut(false);
  }

  *flush(): Generator<Unit> {
    yield* this.#cut(true);
  }

  *#cut(isEnd: boolean): Generator<Unit> {
    let data = concatBytes(this.#pieces.splice(0));
    this.#length = 0;
    this.#wanted = HEAD_BYTES;
    while (data.length >= (isEnd ? 1 : HEAD_BYTES)) {
      this.#isAnnexB ??= isAnnexB(data);
      if (!this.#startsUnit(data)) {
        if (!this.#isLost) yield undefined;
        this.#isLost = true;
        data = data.subarray(1);
        continue;
      }
      this.#isLost = false;
      const end = (this.#isAnnexB ? sizedAt(data, 0) : payloadAt(data, 0))?.end ?? data.length;
      checkPacketSize(end, this.#isAnnexB ? "a temporal unit" : "an OBU");
      if (end > data.length && !isEnd) {
        this.#wanted = end;
        break;
      }
      yield (this.#isAnnexB ? splitAnnexB : splitObus)(data.subarray(0, end));
      data = data.subarray(end);
    }
    this.#pieces = [data];
    this.#length = data.length;
  }

  /** After damage, only a temporal delimiter and the start of another OBU will do. */
  #startsUnit(data: Uint8Array): boolean {
    if (this.#isAnnexB) return isAnnexB(data) && (!this.#isLost || data.subarray(2, 12).includes(1));
    if (!startsSizedObu(data[0])) return false;
    return !this.#isLost || (data[0] >> 3 === OBU_TEMPORAL_DELIMITER && data[1] === 0 && startsSizedObu(data[2]));
  }
}
