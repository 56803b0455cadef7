/** Reads the items of a HEIF or AVIF file from its meta box (ISO/IEC 14496-12, 8.11; ISO/IEC 23008-12, 9.3). */

import { checkPacketSize } from "../../../../codecs/common/limits.ts";
import type { ByteReader } from "../../../../runtime/byte_reader.ts";
import { concatBytes } from "../../../../runtime/bytes.ts";
import { damaged, unsupported } from "../../../../runtime/errors.ts";
import { Fields } from "../../fields.ts";
import { type Box, boxesIn, findBox, findBoxes, FullBox } from "../boxes.ts";
import { CUT_SHORT } from "../../track.ts";

const CONSTRUCTION = { file: 0, idat: 1 };

export interface Item {
  type: string;
  isHidden: boolean;
  isProtected: boolean;
  /** In the order in which they apply. */
  properties: Box[];
  /** By the type of reference: the items that this one refers to, in order. */
  references: Map<string, Item[]>;
  construction: number;
  /** A length of 0 means all that follows. */
  extents: { offset: number; length: number }[];
}

function readLocations(content: Uint8Array | undefined, items: Map<number, Item>): void {
  const box = new FullBox(content);
  const [offsetBytes, lengthBytes, baseBytes, indexBytes] = [box.uint(1), box.uint(1)].flatMap((n) => [n >> 4, n & 15]);
  const [idBytes, skipped] = [box.version < 2 ? 2 : 4, box.version > 0 ? indexBytes : 0];
  for (let count = box.count(idBytes + 4, idBytes); count > 0; count--) {
    const item = items.get(box.uint(idBytes));
    const construction = box.version > 0 ? box.uint(2) & 15 : CONSTRUCTION.file;
    const base = box.skip(2).uint(baseBytes);
    const extentBytes = skipped + offsetBytes + lengthBytes;
    const extents = Array.from({ length: extentBytes ? box.count(extentBytes, 2) : Math.min(1, box.uint(2)) }, () => {
      return { offset: base + box.skip(skipped).uint(offsetBytes), length: box.uint(lengthBytes) };
    });
    if (item) Object.assign(item, { construction, extents });
  }
}

function readProperties(parent: Uint8Array | undefined, items: Map<number, Item>): void {
  const properties = boxesIn(findBox(parent, "ipco"));
  for (const box of findBoxes(parent, "ipma").map((content) => new FullBox(content))) {
    const [idBytes, indexBytes] = [box.version < 1 ? 2 : 4, 1 + (box.flags & 1)];
    for (let count = box.count(idBytes + 1); count > 0; count--) {
      const item = items.get(box.uint(idBytes));
      for (let left = box.count(indexBytes, 1); left > 0; left--) {
        // The top bit says that the property is essential.
        const property = properties[box.uint(indexBytes) % 2 ** (8 * indexBytes - 1) - 1];
        if (property) item?.properties.push(property);
      }
    }
  }
}

function readReferences(content: Uint8Array | undefined, items: Map<number, Item>): void {
  const box = new FullBox(content);
  const idBytes = box.version === 0 ? 2 : 4;
  for (const { type, content } of boxesIn(box.bytes())) {
    const fields = new Fields(content);
    const from = items.get(fields.uint(idBytes));
    const targets = Array.from({ length: fields.count(idBytes, 2) }, () => items.get(fields.uint(idBytes)) ?? [])
      .flat();
    from?.references.set(type, targets);
  }
}

export class ItemStore {
  readonly all: Item[];
  readonly primary: Item | undefined;
  readonly #inlineData: Uint8Array | undefined;

  /** @param reader Can seek. */
  constructor(private readonly reader: ByteReader, metaBox: Uint8Array) {
    const meta = new FullBox(metaBox).bytes();
    const items = new Map<number, Item>();
    const list = new FullBox(findBox(meta, "iinf"));
    for (const content of findBoxes(list.skip(list.version === 0 ? 2 : 4).bytes(), "infe")) {
      const entry = new FullBox(content);
      const [id, isProtected, type] = [entry.uint(entry.version < 3 ? 2 : 4), entry.uint(2) > 0, entry.code()];
      const isHidden = (entry.flags & 1) === 1;
      items.set(id, {
        type,
        isHidden,
        isProtected,
        properties: [],
        references: new Map(),
        construction: 0,
        extents: [],
      });
    }
    readLocations(findBox(meta, "iloc"), items);
    readProperties(findBox(meta, "iprp"), items);
    readReferences(findBox(meta, "iref"), items);
    const primary = new FullBox(findBox(meta, "pitm"));
    this.primary = items.get(primary.uint(primary.version === 0 ? 2 : 4));
    this.all = [...items.values()];
    this.#inlineData = findBox(meta, "idat");
  }

  async read({ construction, extents }: Item): Promise<Uint8Array> {
    if (construction > CONSTRUCTION.idat) throw unsupported("an image item that lies inside another");
    const inline = construction === CONSTRUCTION.idat ? this.#inlineData ?? new Uint8Array() : undefined;
    const size = inline?.length ?? this.reader.source.seekable!.size;
    const pieces: Uint8Array[] = [];
    let total = 0;
    for (const { offset, length } of extents) {
      const end = length ? offset + length : size;
      if (offset > size || end > size) throw damaged(CUT_SHORT);
      checkPacketSize(total += end - offset, "an image item");
      if (!inline) await this.reader.seek(offset);
      pieces.push(inline?.subarray(offset, end) ?? await this.reader.read(end - offset));
    }
    return concatBytes(pieces);
  }
}

export function propertyOf({ properties }: Item, type: string): Uint8Array | undefined {
  return properties.find((property) => property.type === type)?.content;
}
