import { damaged, isDamage } from "../../../runtime/errors.ts";
import type { Parser, ParserEvent, ParserOptions } from "../codec.ts";
import { AnnexBSplitter, splitAnnexB, startsWithStartCode } from "./annex_b.ts";

/** What an hvcC or avcC record holds. */
export interface NalConfiguration {
  /** Bytes in the length that precedes each NAL unit of a packet. */
  lengthSize: number;
  parameterSets: Uint8Array[];
}

/** The part of a parser that is special to H.264 or HEVC. */
export interface NalConsumer {
  readConfiguration(record: Uint8Array): NalConfiguration;
  /** Takes one NAL unit, header included and still escaped. Throwing `damaged` drops the unit with a notice. */
  consume(unit: Uint8Array): Iterable<ParserEvent>;
  flush(): Iterable<ParserEvent>;
}

/** Finds the NAL units in a byte stream or in container packets and feeds them to a codec. */
export class NalParser implements Parser {
  readonly #splitter = new AnnexBSplitter();
  #description: Uint8Array | undefined;
  /** 0 while packets hold start codes, as in MPEG-TS and some Matroska files. */
  #lengthSize = 0;

  constructor(private readonly consumer: NalConsumer, private readonly options: ParserOptions) {
    this.#description = options.description;
  }

  *push(chunk: Uint8Array): Generator<ParserEvent> {
    if (this.#description?.length) yield* this.#consumeAll(this.#configure(this.#description));
    this.#description = undefined;
    if (this.options.framing === "stream") yield* this.#consumeAll(this.#splitter.push(chunk));
    else if (this.#lengthSize === 0) yield* this.#consumeAll(splitAnnexB(chunk));
    else yield* this.#consumeAll(splitByLength(chunk, this.#lengthSize));
  }

  *flush(): Generator<ParserEvent> {
    try {
      yield* this.#consumeAll(this.#splitter.flush());
    } finally {
      yield* this.consumer.flush();
    }
  }

  *#configure(description: Uint8Array): Generator<Uint8Array> {
    if (startsWithStartCode(description)) return yield* splitAnnexB(description);
    const { lengthSize, parameterSets } = this.consumer.readConfiguration(description);
    this.#lengthSize = lengthSize;
    yield* parameterSets;
  }

  *#consumeAll(units: Iterable<Uint8Array>): Generator<ParserEvent> {
    const { consumer } = this;
    yield* noticeDamage(function* () {
      for (const unit of units) yield* noticeDamage(() => consumer.consume(unit));
    });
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

function* splitByLength(packet: Uint8Array, lengthSize: number): Generator<Uint8Array> {
  let offset = 0;
  while (offset + lengthSize <= packet.length) {
    let length = 0;
    for (let i = 0; i < lengthSize; i++) length = length * 256 + packet[offset++];
    if (length > 0 && offset < packet.length) yield packet.subarray(offset, offset + length);
    offset += length;
    if (offset > packet.length) throw damaged("a NAL unit is longer than its packet");
  }
}
