/** Turns the NAL units of an HEVC stream into coded pictures and display records. */

import { damaged, isDamage } from "../../runtime/errors.ts";
import type { ParserEvent } from "../common/codec.ts";
import { planeCount } from "../common/format.ts";
import type { NalConfiguration, NalConsumer } from "../common/nal/nal_parser.ts";
import { unescapeRbsp } from "../common/nal/rbsp.ts";
import type { Timing } from "../common/packet.ts";
import { readConfiguration } from "./headers/configuration.ts";
import * as nal from "./headers/nal_types.ts";
import { ParameterSets } from "./headers/parameter_sets.ts";
import { findPictureHash, findRecoveryDistance } from "./headers/sei.ts";
import { readSegment, type Segment } from "./headers/slice_header.ts";
import { OpenPicture } from "./pictures/open_picture.ts";
import { Sequence } from "./pictures/sequence.ts";

function payloadOf(unit: Uint8Array): Uint8Array {
  return unescapeRbsp(unit.subarray(nal.NAL_HEADER_BYTES));
}

export class HevcConsumer implements NalConsumer {
  readonly #sets = new ParameterSets();
  readonly #sequence = new Sequence();
  #picture: OpenPicture | undefined;
  /** Pictures passed over while waiting for one to start from. */
  #skipped = 0;

  readConfiguration(record: Uint8Array): NalConfiguration {
    return readConfiguration(record);
  }

  isSlice(unit: Uint8Array): boolean {
    return nal.isSlice(unit[0] >> 1);
  }

  *consume(unit: Uint8Array, takeTiming: () => Timing | undefined): Generator<ParserEvent> {
    const type = unit[0] >> 1;
    const layer = ((unit[0] & 1) << 5) | (unit[1] >> 3);
    const temporalId = (unit[1] & 7) - 1;
    if (unit[0] & 0x80 || temporalId < 0) {
      if (this.#sequence.hasStarted) throw damaged("a NAL unit has an invalid header");
    } else if (layer > 0) {
      return;
    } else if (nal.isSlice(type)) {
      yield* this.#consumeSlice(unit, type, temporalId, takeTiming);
    } else if (type >= nal.VPS && type <= nal.PPS) {
      this.#sets.add(type, payloadOf(unit));
    } else if (type === nal.PREFIX_SEI) {
      this.#sequence.recoveryDistance ??= findRecoveryDistance(payloadOf(unit));
    } else if (type === nal.SUFFIX_SEI && this.#picture) {
      this.#picture.hash ??= findPictureHash(payloadOf(unit), planeCount(this.#picture.start.sets.sps.format.chroma));
    } else if (type === nal.END_OF_SEQUENCE || type === nal.END_OF_BITSTREAM) {
      yield* this.flush();
    }
  }

  *flush(): Generator<ParserEvent> {
    yield* this.finishPicture();
    yield* this.#reportSkipped();
    this.#sequence.end();
    yield this.#sequence.buffer.takeDisplay();
  }

  *#consumeSlice(
    unit: Uint8Array,
    type: number,
    temporalId: number,
    takeTiming: () => Timing | undefined,
  ): Generator<ParserEvent> {
    const isFirst = (unit[nal.NAL_HEADER_BYTES] & 0x80) !== 0;
    if (isFirst) yield* this.finishPicture();
    const segment = this.#readSegment(unit, type);
    if (!segment) {
      if (isFirst) this.#skipped++;
      return;
    }
    if (!this.#picture?.isContinuedBy(segment, type)) {
      yield* this.finishPicture();
      if (!segment.slice) return;
      const start = this.#sequence.begin(segment, segment.slice, type, temporalId);
      if (start === "no start" && isFirst) this.#skipped++;
      if (typeof start === "string") return;
      yield* this.#reportSkipped(start.id);
      this.#picture = new OpenPicture(start, this.#sequence.buffer, takeTiming());
    }
    this.#picture.add(segment, unit.length);
  }

  /** Gives undefined for a slice that a capture starts with, before the parameter sets that it needs. */
  #readSegment(unit: Uint8Array, type: number): Segment | undefined {
    const open = this.#picture?.start.sets;
    try {
      return readSegment(
        unit.subarray(nal.NAL_HEADER_BYTES),
        type,
        (ppsId) => open?.pps.id === ppsId ? open : this.#sets.activate(ppsId),
      );
    } catch (error) {
      if (!isDamage(error) || this.#sequence.hasStarted || nal.isIrap(type)) throw error;
    }
  }

  *finishPicture(): Generator<ParserEvent> {
    const picture = this.#picture;
    if (!picture) return;
    this.#picture = undefined;
    const { id, poc, isOutput, isReference, sets } = picture.start;
    yield picture.finish();
    this.#sequence.buffer.add(id, poc, isOutput, isReference, sets.sps.buffering);
    yield this.#sequence.buffer.takeDisplay();
  }

  /** Skipping is expected at the start of a capture. Later, it means that a key frame was lost. */
  *#reportSkipped(nextId?: number): Generator<ParserEvent> {
    if (this.#skipped === 0) return;
    const pictures = this.#skipped === 1 ? "1 picture" : `${this.#skipped} pictures`;
    this.#skipped = 0;
    yield { type: "notice", message: `skipped ${pictures} with no key frame to start from`, damage: nextId !== 0 };
  }
}
