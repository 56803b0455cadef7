import { damaged, isDamage, unsupported } from "../../runtime/errors.ts";
import type { ParserEvent, ParserOptions } from "../common/codec.ts";
import type { NalConfiguration, NalConsumer } from "../common/nal/nal_parser.ts";
import { unescapeRbsp } from "../common/nal/rbsp.ts";
import type { Timing } from "../common/packet.ts";
import { readConfiguration } from "./headers/configuration.ts";
import * as nal from "./headers/nal_types.ts";
import { ParameterSets } from "./headers/parameter_sets.ts";
import { type PictureMessages, readMessages } from "./headers/sei.ts";
import { readSliceHeader, type SliceHeader } from "./headers/slice_header.ts";
import { Sequencer } from "./pictures/sequencer.ts";

/** Turns H.264 NAL units into coded pictures. */
export class H264Consumer implements NalConsumer {
  readonly #sets: ParameterSets;
  readonly #sequencer = new Sequencer();
  #messages: PictureMessages = {};
  /** Slices passed over while no picture came at which decoding can start, and why the first one was. */
  #skipped = 0;
  #skipCause: string | undefined;

  constructor({ containerSize }: ParserOptions) {
    this.#sets = new ParameterSets(containerSize);
  }

  readConfiguration(record: Uint8Array): NalConfiguration {
    return readConfiguration(record);
  }

  isSlice(unit: Uint8Array): boolean {
    return nal.nalType(unit) <= nal.NAL_IDR_SLICE;
  }

  *consume(unit: Uint8Array, takeTiming: () => Timing | undefined): Generator<ParserEvent> {
    if (nal.hasForbiddenBit(unit)) throw damaged("a NAL unit has its forbidden bit set");
    switch (nal.nalType(unit)) {
      case nal.NAL_SLICE:
      case nal.NAL_IDR_SLICE:
        return yield* this.#consumeSlice(unit, takeTiming);
      case nal.NAL_PARTITION_A:
        // In any other profile this is a slice whose type was hit.
        if (this.#sets.hasProfile("Extended")) throw unsupported("H.264 with data partitioning");
        throw damaged("a NAL unit claims data partitioning, which the stream's profile lacks");
      case nal.NAL_SEI:
        return readMessages(unescapeRbsp(unit), this.#messages);
      case nal.NAL_SPS:
        return this.#sets.addSps(unescapeRbsp(unit));
      case nal.NAL_PPS:
        return this.#sets.addPps(unescapeRbsp(unit));
      case nal.NAL_DELIMITER:
        return yield* this.finishPicture();
      case nal.NAL_END_OF_SEQUENCE:
      case nal.NAL_END_OF_STREAM:
        return yield* this.#sequencer.endSequence();
    }
  }

  finishPicture(): Generator<ParserEvent> {
    return this.#sequencer.finishPicture();
  }

  *flush(): Generator<ParserEvent> {
    yield* this.#sequencer.endSequence();
    if (this.#skipped === 0) return;
    const cause = this.#skipCause ?? "none is a key frame or recovery point";
    yield { type: "notice", message: `${this.#skipped} slices could not be decoded: ${cause}`, damage: true };
  }

  *#consumeSlice(unit: Uint8Array, takeTiming: () => Timing | undefined): Generator<ParserEvent> {
    const sequencer = this.#sequencer;
    const header = this.#readHeader(unit);
    if (!header || header.isRedundant) return;
    if (!sequencer.continues(header)) {
      const messages = this.#messages;
      this.#messages = {};
      if (!(yield* sequencer.startPicture(header, messages, takeTiming()))) return void this.#skipped++;
      if (this.#skipped > 0) {
        yield { type: "notice", message: `skipped ${this.#skipped} slices to reach a key frame`, damage: false };
      }
      [this.#skipped, this.#skipCause] = [0, undefined];
    }
    yield* sequencer.addSlice(header, unit.length);
  }

  /** A capture that starts mid-stream has slices before any parameter set. They are no damage. */
  #readHeader(unit: Uint8Array): SliceHeader | undefined {
    try {
      return readSliceHeader(unescapeRbsp(unit), this.#sets);
    } catch (error) {
      if (!isDamage(error) || this.#sequencer.hasStarted || nal.nalType(unit) === nal.NAL_IDR_SLICE) throw error;
      this.#skipCause ??= error.message;
      this.#skipped++;
    }
  }
}
