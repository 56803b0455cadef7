/** Cuts a picture where parsing can start without what comes before: at tiles, rows of a wavefront, or slices. */

import { MAX_JOBS } from "../../common/passes.ts";
import type { ActiveSets } from "../headers/parameter_sets.ts";
import * as s from "../layout/syntax.ts";

/** A place in the data at which a substream or a segment starts. */
export interface Entry {
  segment: number;
  /** Given if a segment starts here. */
  address?: number;
  isDependent?: boolean;
  dataStart: number;
}

interface Cut {
  address: number;
  rank: number;
  endRow?: number;
}

function tilesOf({ sps, tileColumns, tileRows }: ActiveSets): Cut[] {
  return tileRows.slice(0, -1).flatMap((top, row) =>
    tileColumns.slice(0, -1).map((left) => {
      const endRow = tileRows[row + 1];
      return { address: top * sps.widthInCtbs + left, rank: top * sps.widthInCtbs + left * (endRow - top), endRow };
    })
  );
}

/** Pairs the units at which substreams start with their entries. Undefined if the two do not fit together. */
function matchEntries(cuts: readonly Cut[], entries: readonly Entry[]): Entry[] | undefined {
  const matched: Entry[] = [];
  for (const entry of entries) {
    if (entry.address === undefined || entry.address === cuts[matched.length]?.address) matched.push(entry);
  }
  return matched.length === cuts.length ? matched : undefined;
}

/** The slices that start at least a row apart. */
function spacedSlices(entries: readonly Entry[], columns: number): Entry[] {
  let next = 0;
  return entries.filter(({ address, isDependent }) => !isDependent && address! >= next && (next = address! + columns));
}

function cutsOf(sets: ActiveSets, entries: readonly Entry[]): { cuts: Cut[]; starts?: Entry[]; areRows?: boolean } {
  const { sps: { widthInCtbs: columns, heightInCtbs: rows }, pps } = sets;
  const inRaster = (address: number): Cut => ({ address, rank: address });
  const tiles = tilesOf(sets);
  if (tiles.length > 1 && pps.wavefronts) {
    // A tile has a substream for each of its rows, of which only the first starts a stretch.
    const substreams = tiles.flatMap(({ address, endRow }) =>
      Array.from({ length: endRow! - Math.floor(address / columns) }, (_, row) => inRaster(address + row * columns))
    );
    const matched = matchEntries(substreams, entries);
    const entryAt = new Map(matched?.map((entry, index) => [substreams[index].address, entry]));
    return { cuts: tiles, starts: matched && tiles.map(({ address }) => entryAt.get(address)!) };
  }
  if (tiles.length > 1) return { cuts: tiles, starts: matchEntries(tiles, entries) };
  if (pps.wavefronts) {
    const cuts = Array.from({ length: rows }, (_, row) => inRaster(row * columns));
    return { cuts, starts: matchEntries(cuts, entries), areRows: true };
  }
  const starts = spacedSlices(entries.filter(({ address }) => address !== undefined), columns);
  return { cuts: starts.map(({ address }) => inRaster(address!)), starts };
}

/** The `stretches` section. It is empty if the picture has to be parsed in one go. */
export function stretchWords(sets: ActiveSets, entries: readonly Entry[]): Int32Array {
  const { widthInCtbs: columns, heightInCtbs: rows } = sets.sps;
  if (entries.length < 2) return new Int32Array();
  const { cuts, starts, areRows } = cutsOf(sets, entries);
  if (starts?.[0]?.address !== 0 || cuts.length < 2 || cuts.length > MAX_JOBS) return new Int32Array();
  const words = new Int32Array(cuts.length * s.STRETCH_WORDS);
  cuts.forEach(({ address, rank, endRow }, index) => {
    const at = index * s.STRETCH_WORDS, start = starts[index];
    const endRank = words[at + s.STRETCH_END_RANK] = cuts[index + 1]?.rank ?? columns * rows;
    words[at + s.STRETCH_ADDRESS] = address;
    words[at + s.STRETCH_FIRST_RANK] = rank;
    words[at + s.STRETCH_FIRST_ROW] = Math.floor(address / columns);
    words[at + s.STRETCH_END_ROW] = endRow ?? Math.ceil(endRank / columns);
    words[at + s.STRETCH_SEGMENT] = start.segment;
    words[at + s.STRETCH_DATA_START] = start.address === undefined ? start.dataStart : s.STARTS_SEGMENT;
    words[at + s.STRETCH_IS_ROW] = Number(areRows === true);
  });
  return words;
}
