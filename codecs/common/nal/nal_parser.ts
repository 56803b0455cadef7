import { isDamage } from "../../../runtime/errors.ts";
import type { Parser, ParserEvent, ParserOptions } from "../codec.ts";
import type { Packet, Timing } from "../packet.ts";
import { AnnexBSplitter, splitAnnexB, startsWithStartCode } from "./annex_b.ts";
import { packetUnits, unitsWithin } from "./packet_units.ts";

/** What an hvcC or avcC record holds. */
export interface NalConfiguration {
  /** Bytes in the length that precedes each NAL unit of a packet. */
  lengthSize: number;
  parameterSets: Uint8Array[];
}

/** The part of a parser that is special to H.264 or HEVC. */
export interface NalConsumer {
  readConfiguration(record: Uint8Array): NalConfiguration;
  isSlice(unit: Uint8Array): boolean;
  /**
   * Takes one NAL unit, header included and still escaped. Throwing `damaged` drops the unit with a notice.
   * @param takeTiming To be called if the unit starts a picture.
   */
  consume(unit: Uint8Array, takeTiming: () => Timing | undefined): Iterable<ParserEvent>;
  /** The picture whose units have been arriving is complete. */
  finishPicture(): Iterable<ParserEvent>;
  flush(): Iterable<ParserEvent>;
}

/** Finds the NAL units in a byte stream or in container packets and feeds them to a codec. */
export class NalParser implements Parser {
  readonly #splitter = new AnnexBSplitter();
  #description: Uint8Array | undefined;
  #primer: Uint8Array | undefined;
  #lengthSize: number | undefined;
  /** Of the last packet that had a time and in which a unit started, until a picture takes it. */
  #timing: Timing | undefined;

  constructor(private readonly consumer: NalConsumer, private readonly options: ParserOptions) {
    this.#description = options.description;
    this.#primer = options.primer;
  }

  *push({ data, timestamp, duration, description }: Packet): Generator<ParserEvent> {
    if (this.#description?.length) yield* this.#consumeAll(this.#configure(this.#description));
    if (this.#primer) yield* this.#consumeAll(this.#withoutSlices(this.#primer));
    this.#description = this.#primer = undefined;
    if (description?.length) yield* this.#consumeAll(this.#configure(description));
    let timing: Timing | undefined = timestamp === undefined && duration === undefined
      ? undefined
      : { timestamp, duration };
    if (this.options.framing === "stream") {
      const onStart = (): void => void ([this.#timing, timing] = [timing ?? this.#timing, undefined]);
      return yield* this.#consumeAll(this.#splitter.push(data, onStart));
    }
    this.#timing = timing;
    yield* this.#consumeAll(packetUnits(data, this.#lengthSize));
    yield* noticeDamage(() => this.consumer.finishPicture());
  }

  *flush(): Generator<ParserEvent> {
    try {
      yield* this.#consumeAll(this.#splitter.flush());
    } finally {
      yield* this.consumer.flush();
    }
  }

  *#configure(description: Uint8Array): Generator<Uint8Array> {
    this.#lengthSize = undefined;
    if (startsWithStartCode(description)) return yield* splitAnnexB(description);
    const { lengthSize, parameterSets } = this.consumer.readConfiguration(description);
    this.#lengthSize = lengthSize;
    for (const set of parameterSets) yield* unitsWithin(set);
  }

  *#withoutSlices(packet: Uint8Array): Generator<Uint8Array> {
    for (const unit of packetUnits(packet, this.#lengthSize)) if (!this.consumer.isSlice(unit)) yield unit;
  }

  #consumeAll(units: Iterable<Uint8Array>): Generator<ParserEvent> {
    return noticeDamage(() => this.#consumeEach(units));
  }

  /** Not a closure: V8 keeps each new generator function, and the input that it sees, until a full collection. */
  *#consumeEach(units: Iterable<Uint8Array>): Generator<ParserEvent> {
    const takeTiming = (): Timing | undefined => {
      const timing = this.#timing;
      this.#timing = undefined;
      return timing;
    };
    for (const unit of units) yield* noticeDamage(() => this.consumer.consume(unit, takeTiming));
  }
}

function* noticeDamage(events: () => Iterable<ParserEvent>): Generator<ParserEvent> {
  try {
    yield* events();
  } catch (error) {
    if (!isDamage(error)) throw error;
    yield { type: "notice", message: error.message, damage: true };
  }
}
