/** Reads a still image of a HEIC or AVIF file as a track whose packets are its tiles. */

import { checkImageSize } from "../../../../codecs/common/limits.ts";
import { codecTagged } from "../../../../codecs/mod.ts";
import type { ByteReader } from "../../../../runtime/byte_reader.ts";
import { damaged, unsupported } from "../../../../runtime/errors.ts";
import { Fields } from "../../fields.ts";
import { type Box, FullBox } from "../boxes.ts";
import { namesAlpha, readAppearance } from "../properties.ts";
import { chooseTrack, codecChange, encryptedTrack, unsupportedCodec } from "../../refusals.ts";
import type { Mosaic, Packets, Track } from "../../track.ts";
import { type Item, ItemStore, propertyOf } from "./items.ts";
import { readTransforms } from "./transforms.ts";

/** Items that stand for their first input: an identity, and a base image with its gain map. */
const PASSING_TYPES = ["iden", "tmap"];
const MAX_DERIVATIONS = 8;

interface Image {
  mosaic: Mosaic;
  tiles: Item[];
  /** The item that was asked for comes last, after those that it is derived from. */
  lineage: Item[];
}

function inputsOf(item: Item): Item[] {
  return item.references.get("dimg") ?? [];
}

/** The primary image, then the others that are no thumbnail, tile, alpha plane or map. */
function topLevelImages({ all, primary }: ItemStore): Item[] {
  const parts = new Set(
    all.flatMap((item) => item.type === "iden" ? [] : inputsOf(item).slice(+(item.type === "tmap"))),
  );
  const others = all.filter((item) =>
    item !== primary && propertyOf(item, "ispe") && !item.isHidden && item.type !== "tmap" && !parts.has(item) &&
    !item.references.has("thmb") && !item.references.has("auxl")
  );
  return primary ? [primary, ...others] : others;
}

async function resolve(store: ItemStore, wanted: Item): Promise<Image> {
  const lineage = [wanted];
  while (PASSING_TYPES.includes(lineage[0].type)) {
    const [input] = inputsOf(lineage[0]);
    if (!input || lineage.unshift(input) > MAX_DERIVATIONS) throw damaged("an image is derived from no coded image");
  }
  const [item] = lineage;
  if (item.type === "iovl") throw unsupported("an image that is an overlay of others");
  if (item.type !== "grid") {
    const size = new FullBox(propertyOf(item, "ispe"));
    return { mosaic: { columns: 1, rows: 1, width: size.uint(4), height: size.uint(4) }, tiles: [item], lineage };
  }
  // ISO/IEC 23008-12, 6.6.2.3.
  const grid = new Fields(await store.read(item)).skip(1);
  const [sizeBytes, rows, columns] = [grid.uint(1) & 1 ? 4 : 2, grid.uint(1) + 1, grid.uint(1) + 1];
  const mosaic = { columns, rows, width: grid.uint(sizeBytes), height: grid.uint(sizeBytes) };
  checkImageSize(mosaic.width, mosaic.height);
  const tiles = inputsOf(item);
  if (tiles.length !== rows * columns || mosaic.width * mosaic.height === 0) {
    throw damaged(
      `a grid of ${columns}x${rows} tiles and ${mosaic.width}x${mosaic.height} samples has ${tiles.length} tiles`,
    );
  }
  return { mosaic, tiles, lineage };
}

async function findAlpha(store: ItemStore, { lineage, mosaic, tiles }: Image): Promise<Image | undefined> {
  const planes = new Map<Item, Item>();
  for (const item of store.all) {
    if (namesAlpha(propertyOf(item, "auxC"))) {
      for (const target of item.references.get("auxl") ?? []) planes.set(target, item);
    }
  }
  const owner = lineage.findLast((item) => planes.has(item));
  if (owner) return await resolve(store, planes.get(owner)!);
  if (tiles.every((tile) => planes.has(tile))) {
    return {
      mosaic,
      tiles: tiles.map((tile) => planes.get(tile)!),
      lineage,
    };
  }
}

/** @param firstNumber A tile's timestamp is its number. */
async function* tilePackets(store: ItemStore, tiles: Item[], box = "", firstNumber = 0): Packets {
  let current: Uint8Array | undefined;
  for (const [i, tile] of tiles.entries()) {
    const record = propertyOf(tile, box);
    const description = record === current ? undefined : record;
    current = record;
    yield { data: await store.read(tile), timestamp: firstNumber + i, description };
  }
}

/** @param meta The content of the file's meta box. */
export async function openHeif(reader: ByteReader, meta: Uint8Array, wanted?: number): Promise<Track> {
  await reader.makeSeekable();
  const store = new ItemStore(reader, meta);
  const image = await resolve(store, chooseTrack(topLevelImages(store), wanted, false));
  const alpha = await findAlpha(store, image);
  const { mosaic, tiles, lineage } = image;
  const codec = codecTagged(tiles[0].type);
  if (!codec) throw unsupportedCodec(tiles[0].type);
  for (const { type, isProtected } of [...tiles, ...alpha?.tiles ?? []]) {
    if (isProtected) throw encryptedTrack();
    if (codecTagged(type) !== codec) throw codecChange();
  }
  const properties: Box[] = lineage.flatMap((item) => item.properties);
  // A grid that states no colours has those of its tiles.
  const { presentation: stated, iccProfile } = readAppearance([...tiles[0].properties, ...properties]);
  const box = codec.configurationBox;
  return {
    codec: codec.name,
    options: { framing: "packets" },
    presentation: { ...stated, ...readTransforms(properties, [mosaic.width, mosaic.height]) },
    packets: tilePackets(store, tiles, box),
    hasAlpha: alpha !== undefined,
    iccProfile,
    still: {
      colour: mosaic,
      alpha: alpha?.mosaic,
      isPremultiplied: lineage.some(({ references }) => references.has("prem")),
      async *packets(): Packets {
        yield* tilePackets(store, tiles, box);
        if (alpha) yield* tilePackets(store, alpha.tiles, box, tiles.length);
      },
    },
  };
}
