/** Holds the parameter sets of a stream, and checks that a pair of them fits when a picture activates it. */

import { damaged, isDamage, unsupported } from "../../../runtime/errors.ts";
import { checkPictureSize } from "../../common/limits.ts";
import { PPS, SPS } from "./nal_types.ts";
import { type Pps, readPps, type TileSpacing } from "./pps.ts";
import { readSps, type Sps } from "./sps.ts";
import { readVps, type Vps } from "./vps.ts";

export interface ActiveSets {
  vps?: Vps;
  sps: Sps;
  pps: Pps;
  /** colBd and rowBd (6.5.1): where each tile starts, then where the last one ends. */
  tileColumns: number[];
  tileRows: number[];
}

function tileBoundaries(spacing: TileSpacing | undefined, total: number): number[] {
  const { count, sizes } = spacing ?? { count: 1 };
  const boundaries = [0];
  for (let i = 1; i < count; i++) {
    boundaries.push(sizes ? boundaries[i - 1] + sizes[i - 1] : Math.floor(i * total / count));
  }
  if (count > total || boundaries[count - 1] >= total) throw damaged("the tiles do not fit the picture");
  return [...boundaries, total];
}

/** A number that grows with the decoding order of the coding tree unit at a raster address. */
export function decodingRank({ sps, tileColumns, tileRows }: ActiveSets, address: number): number {
  const column = tileColumns.findLastIndex((start) => start <= address % sps.widthInCtbs);
  const row = tileRows.findLastIndex((start) => start * sps.widthInCtbs <= address);
  return (row * tileColumns.length + column) * sps.widthInCtbs * sps.heightInCtbs + address;
}

function checkPair(sps: Sps, pps: Pps): void {
  const { format, sizes } = sps;
  checkPictureSize(format.width, format.height);
  if (sps.unsupportedFeature) throw unsupported(sps.unsupportedFeature);
  if (pps.usesScreenContent) throw unsupported("HEVC screen-content coding");
  if ((format.width | format.height) % (1 << sizes.log2MinCb) !== 0) {
    throw damaged("the picture size is not a multiple of the smallest coding block");
  }
  const [lumaScale, chromaScale] = pps.range.log2SaoOffsetScales;
  const fits = Math.max(pps.qpDeltaDepth ?? 0, pps.range.chromaQpOffsetDepth) <= sizes.log2Ctb - sizes.log2MinCb &&
    lumaScale <= Math.max(0, format.lumaDepth - 10) &&
    (format.chroma === "400" || chromaScale <= Math.max(0, format.chromaDepth - 10));
  if (!fits) throw damaged("a picture parameter set does not fit its sequence parameter set");
}

export class ParameterSets {
  readonly #video = new Map<number, Vps>();
  readonly #sequence = new Map<number, Sps>();
  readonly #picture = new Map<number, Pps>();

  add(nalType: number, rbsp: Uint8Array): void {
    if (nalType === SPS) {
      const sps = readSps(rbsp);
      this.#sequence.set(sps.id, sps);
    } else if (nalType === PPS) {
      const pps = readPps(rbsp);
      this.#picture.set(pps.id, pps);
    } else {
      try {
        const vps = readVps(rbsp);
        this.#video.set(vps.id, vps);
      } catch (error) {
        // No sample depends on a video parameter set.
        if (!isDamage(error)) throw error;
      }
    }
  }

  activate(ppsId: number): ActiveSets {
    const pps = this.#picture.get(ppsId);
    if (!pps) throw damaged(`picture parameter set ${ppsId} is missing`);
    const sps = this.#sequence.get(pps.spsId);
    if (!sps) throw damaged(`sequence parameter set ${pps.spsId} is missing`);
    checkPair(sps, pps);
    return {
      vps: this.#video.get(sps.vpsId),
      sps,
      pps,
      tileColumns: tileBoundaries(pps.tiles?.columns, sps.widthInCtbs),
      tileRows: tileBoundaries(pps.tiles?.rows, sps.heightInCtbs),
    };
  }
}
