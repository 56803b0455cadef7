import { alignUp } from "../../codecs/common/format.ts";
import { MAX_RECORD_BYTES } from "../../codecs/common/limits.ts";
import type { ByteReader } from "../../runtime/byte_reader.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import { damaged, type ErrorKind, PelpipeError } from "../../runtime/errors.ts";
import { crc32 } from "../../runtime/crc32.ts";
import type { BufferLender, PictureRecord, PipeRecord } from "../engine/records.ts";
import { checkRecord } from "./check.ts";
import * as wire from "./layout.ts";

const CUT_SHORT = "the record stream is cut short: it has no end record";
const ERROR_KINDS: readonly ErrorKind[] = ["damaged", "io", "check", "usage", "unsupported", "limit", "gpu"];

type Fields = Record<string, unknown>;

/** Reads and checks the records of a stream, one at a time. */
export class RecordDecoder {
  #sequence = 0;

  constructor(private readonly reader: ByteReader) {}

  /**
   * The next record, or undefined after the end record.
   * @param lend Supplies the memory for a picture's sections; by default each picture gets its own.
   */
  async next(lend: BufferLender = (bytes) => new Uint8Array(bytes)): Promise<PipeRecord | undefined> {
    if (this.#sequence === 0) await this.#readPreamble();
    const head = await this.#readHead();
    const json = await this.#read(new Uint8Array(head[wire.HEAD_JSON_BYTES]));
    const data = await this.#read(head[wire.HEAD_DATA_BYTES] > 0 ? lend(head[wire.HEAD_DATA_BYTES]) : new Uint8Array());
    const crc = data.length > 0 ? crc32(data, crc32(json)) : crc32(json);
    if (crc !== head[wire.HEAD_BODY_CRC]) throw this.#invalid("was altered: its checksum is wrong");

    const type = wire.RECORD_TYPES[head[wire.HEAD_TYPE] - 1];
    if (type === undefined) throw this.#invalid("is of an unknown type");
    const fields = this.#parseJson(json);
    if (type === "end") return await this.#end(fields);
    if ((type === "stream") !== (this.#sequence === 0)) throw this.#invalid("is out of place");
    if (type === "picture") fields.sections = this.#splitSections(fields.sections, data);
    const record = checkRecord({ ...fields, type });
    this.#sequence++;
    return record;
  }

  async #readPreamble(): Promise<void> {
    const preamble = await this.reader.peek(wire.PREAMBLE_BYTES);
    if (!wire.startsWithMagic(preamble)) throw damaged("this is not a pelpipe record stream");
    const words = new Uint32Array((await this.#read(new Uint8Array(wire.PREAMBLE_BYTES))).buffer);
    const version = words[wire.MAGIC.length / 4];
    if (version === wire.VERSION) return;
    throw new PelpipeError("unsupported", `the records are of version ${version}; this pelpipe reads ${wire.VERSION}`);
  }

  async #readHead(): Promise<Uint32Array> {
    const head = new Uint32Array(wire.HEAD_BYTES / 4);
    await this.#read(bytesOf(head));
    if (crc32(bytesOf(head.subarray(0, wire.HEAD_CRC))) !== head[wire.HEAD_CRC]) {
      throw this.#invalid("was altered: its checksum is wrong");
    }
    if (head[wire.HEAD_SEQUENCE] !== this.#sequence) throw this.#invalid("is missing");
    if (head[wire.HEAD_JSON_BYTES] > wire.MAX_JSON_BYTES || head[wire.HEAD_DATA_BYTES] > MAX_RECORD_BYTES) {
      throw new PelpipeError("limit", `record ${this.#sequence} is over the size limit`);
    }
    return head;
  }

  async #read(into: Uint8Array): Promise<Uint8Array> {
    if (await this.reader.fill(into) < into.length) throw damaged(CUT_SHORT);
    return into;
  }

  #parseJson(json: Uint8Array): Fields {
    try {
      return { ...JSON.parse(new TextDecoder().decode(json)) };
    } catch {
      throw this.#invalid("is not valid JSON");
    }
  }

  #splitSections(index: unknown, data: Uint8Array): PictureRecord["sections"] {
    if (!Array.isArray(index)) throw this.#invalid("lists no sections");
    let offset = 0;
    return Object.fromEntries(index.map((entry: unknown) => {
      const [name, length] = Array.isArray(entry) ? entry : [];
      if (typeof name !== "string" || !Number.isInteger(length) || length < 0 || offset + length > data.length) {
        throw this.#invalid("has a section that does not fit it");
      }
      const bytes = data.subarray(offset, offset + length);
      offset += alignUp(length, wire.ALIGNMENT);
      return [name, bytes];
    }));
  }

  async #end(fields: Fields): Promise<undefined> {
    if (fields.error) {
      const { kind, message } = fields.error as Fields;
      const knownKind = ERROR_KINDS.find((known) => known === kind) ?? "damaged";
      throw new PelpipeError(knownKind, `an earlier stage failed: ${message}`);
    }
    if (this.#sequence === 0) throw this.#invalid("is out of place");
    if ((await this.reader.peek(1)).length > 0) throw damaged("more data follows the end of the record stream");
    return undefined;
  }

  #invalid(problem: string): PelpipeError {
    return damaged(`record ${this.#sequence} ${problem}`);
  }
}
