import { sameBytes } from "../../../runtime/bytes.ts";
import { damaged, unsupported } from "../../../runtime/errors.ts";
import { alignUp, type PictureFormat } from "../../common/format.ts";
import { checkPictureSize } from "../../common/limits.ts";
import { openPps, type Pps, readPps } from "./pps.ts";
import { readSps, type Sps } from "./sps.ts";

/** Some cameras code whole macroblocks without cropping, and leave it to the container to give the true size. */
function cropToContainer(format: PictureFormat, [width, height]: [number, number]): void {
  const isUncropped = format.crop.width === format.width && format.crop.height === format.height;
  if (!isUncropped || alignUp(width, 16) !== format.width || alignUp(height, 16) !== format.height) return;
  format.crop = { left: 0, top: 0, width, height };
}

/** The parameter sets seen so far. A repeated set stays the same object, and an unused one is never refused. */
export class ParameterSets {
  readonly #sequenceSets = new Map<number, { rbsp: Uint8Array; sps: Sps }>();
  readonly #pictureSets = new Map<number, { rbsp: Uint8Array; spsId: number; pps?: Pps }>();

  constructor(private readonly containerSize?: [number, number]) {}

  addSps(rbsp: Uint8Array): void {
    const sps = readSps(rbsp);
    if (this.containerSize) cropToContainer(sps.format, this.containerSize);
    if (sameBytes(this.#sequenceSets.get(sps.id)?.rbsp, rbsp)) return;
    this.#sequenceSets.set(sps.id, { rbsp: rbsp.slice(), sps });
  }

  addPps(rbsp: Uint8Array): void {
    const { id, spsId } = openPps(rbsp);
    if (!sameBytes(this.#pictureSets.get(id)?.rbsp, rbsp)) this.#pictureSets.set(id, { rbsp: rbsp.slice(), spsId });
  }

  hasProfile(profile: string): boolean {
    return [...this.#sequenceSets.values()].some(({ sps }) => sps.profile === profile);
  }

  activate(id: number): Pps {
    const stored = this.#pictureSets.get(id);
    if (!stored) throw damaged(`a slice needs picture parameter set ${id}, which is missing`);
    const sps = this.#sequenceSets.get(stored.spsId)?.sps;
    if (!sps) throw damaged(`a slice needs sequence parameter set ${stored.spsId}, which is missing`);
    if (stored.pps?.sps === sps) return stored.pps;
    checkPictureSize(sps.format.width, sps.format.height);
    if (sps.separateColourPlanes) throw unsupported("H.264 with separately coded colour planes");
    return stored.pps = readPps(stored.rbsp, sps);
  }
}
