import { alignUp } from "../../codecs/common/format.ts";
import { MAX_RECORD_BYTES } from "../../codecs/common/limits.ts";
import { bytesOf, totalLength } from "../../runtime/bytes.ts";
import { PelpipeError } from "../../runtime/errors.ts";
import { crc32 } from "../../runtime/crc32.ts";
import type { PipeRecord } from "../engine/records.ts";
import * as wire from "./layout.ts";

const PADDING = new Uint8Array(wire.ALIGNMENT);

/** Turns records into pieces of bytes. Sections are not copied. */
export class RecordEncoder {
  #sequence = 0;

  encode(record: PipeRecord): Uint8Array[] {
    if (record.type !== "picture") {
      const { type, ...fields } = record;
      return this.#frame(type, fields, []);
    }
    const sections = Object.entries(record.sections);
    const data = sections.flatMap(([, bytes]) => [
      bytes,
      PADDING.subarray(0, alignUp(bytes.length, wire.ALIGNMENT) - bytes.length),
    ]);
    const index = sections.map(([name, bytes]) => [name, bytes.length]);
    return this.#frame("picture", { header: record.header, sections: index }, data);
  }

  /** The last record. With `error`, it tells later stages that the stream stops early, and why. */
  end(error?: PelpipeError): Uint8Array[] {
    return this.#frame("end", error ? { error: { kind: error.kind, message: error.message } } : {}, []);
  }

  #frame(type: typeof wire.RECORD_TYPES[number], fields: object, data: Uint8Array[]): Uint8Array[] {
    const text = new TextEncoder().encode(JSON.stringify(fields));
    const json = new Uint8Array(alignUp(text.length, wire.ALIGNMENT)).fill(" ".charCodeAt(0));
    json.set(text);
    const body = [json, ...data].filter((piece) => piece.length > 0);
    if (json.length > wire.MAX_JSON_BYTES || totalLength(data) > MAX_RECORD_BYTES) {
      throw new PelpipeError("limit", `a ${type} record is over the size limit`);
    }
    const head = new Uint32Array(wire.HEAD_BYTES / 4);
    head[wire.HEAD_TYPE] = 1 + wire.RECORD_TYPES.indexOf(type);
    head[wire.HEAD_SEQUENCE] = this.#sequence;
    head[wire.HEAD_JSON_BYTES] = json.length;
    head[wire.HEAD_DATA_BYTES] = totalLength(data);
    head[wire.HEAD_BODY_CRC] = body.reduce((crc, piece) => crc32(piece, crc), 0);
    head[wire.HEAD_CRC] = crc32(bytesOf(head.subarray(0, wire.HEAD_CRC)));
    const preamble = this.#sequence++ === 0 ? [wire.MAGIC, bytesOf(Uint32Array.of(wire.VERSION, 0))] : [];
    return [...preamble, bytesOf(head), ...body];
  }
}
