/** Writes HEIF files whose coded images are key frames of a clip. */

import { be, bytes } from "./clip.ts";
import { box, fullBox } from "./mp4.ts";

export const size = (width, height) => fullBox("ispe", 0, be(4, width, height));

/** An item is `{ type, data, properties, references, isHidden, isInline }`. Ids count from 1. */
export function codedItem(clip, data, item = {}) {
  const properties = [box(clip.configurationBox, clip.record), size(...clip.size), ...item.properties ?? []];
  return { type: clip.tags.mp4, data, ...item, properties };
}

export function gridItem(columns, rows, [width, height], tiles, properties = []) {
  const data = bytes(0, 1, rows - 1, columns - 1, be(4, width, height));
  return {
    type: "grid",
    data,
    isInline: true,
    references: { dimg: tiles },
    properties: [size(width, height), ...properties],
  };
}

export function writeHeif(items, primary = 1) {
  const head = box("ftyp", "heic", be(4, 0), "mif1");
  const stored = (isInline) => items.filter((item) => Boolean(item.isInline) === isInline).map(({ data }) => data);
  const offsets = [head.length + 8, 0];
  const locations = items.map(({ data = bytes(), isInline = false }, i) => {
    const offset = (offsets[+isInline] += data.length) - data.length;
    return [be(2, i + 1, +isInline, 0, 1), be(4, offset, data.length)];
  });
  let count = 0;
  const associations = items.map((
    { properties },
    i,
  ) => [be(2, i + 1), properties.length, properties.map(() => ++count)]);
  const references = items.map(({ references = {} }, i) =>
    Object.entries(references).map(([type, ids]) => box(type, be(2, i + 1, ids.length, ...ids)))
  );
  const list = items.map(({ type, isHidden }, i) =>
    fullBox("infe", 2 ** 25 + (isHidden ? 1 : 0), be(2, i + 1, 0), type, 0)
  );
  const meta = fullBox("meta", 0, [
    fullBox("pitm", 0, be(2, primary)),
    fullBox("iinf", 0, be(2, items.length), list),
    fullBox("iloc", 2 ** 24, 0x44, 0, be(2, items.length), locations),
    fullBox("iref", 0, references),
    box(
      "iprp",
      box("ipco", items.map(({ properties }) => properties)),
      fullBox("ipma", 0, be(4, items.length), associations),
    ),
    box("idat", stored(true)),
  ]);
  return bytes(head, box("mdat", stored(false)), meta);
}
