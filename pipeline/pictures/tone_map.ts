/**
 * Takes PQ and HLG (ITU-R BT.2100) to sRGB by the EETF of Report ITU-R BT.2390, from a peak of 1000 cd/m² to a white
 * of 203, the reference white of Report ITU-R BT.2408.
 */

import { BT2020, toSrgbGamut, toXyz, UNSPECIFIED } from "./colour.ts";
import { CURVE_STEPS, GAMUT, SCENE_GAIN, TO_LINEAR, TO_SIGNAL, TONE_GAIN } from "./kernels/layout.ts";

const PQ = 16;
const HLG = 18;
const PEAK_NITS = 1000;
const WHITE_NITS = 203;
/** HLG's system gamma on a display of that peak. */
const HLG_GAMMA = 1.2;
// Table 4 of BT.2100.
const [M1, M2, C1, C2, C3] = [2610 / 16384, 2523 / 32, 3424 / 4096, 2413 / 128, 2392 / 128];
// Table 5.
const [A, B, C] = [0.17883277, 0.28466892, 0.55991073];

export function isHdr(transfer: number): boolean {
  return transfer === PQ || transfer === HLG;
}

function nitsOfPq(signal: number): number {
  const power = signal ** (1 / M2);
  return 10000 * (Math.max(power - C1, 0) / (C2 - C3 * power)) ** (1 / M1);
}

function pqOfNits(nits: number): number {
  const power = (nits / 10000) ** M1;
  return ((C1 + C2 * power) / (1 + C3 * power)) ** M2;
}

function sceneLightOfHlg(signal: number): number {
  return signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - C) / A) + B) / 12;
}

/** Leaves what is below a knee alone, and rolls the rest off by a Hermite spline. */
function compress(nits: number): number {
  const peak = pqOfNits(PEAK_NITS);
  const [signal, white] = [pqOfNits(nits) / peak, pqOfNits(WHITE_NITS) / peak];
  const knee = 1.5 * white - 0.5;
  if (signal < knee) return nits;
  const t = (signal - knee) / (1 - knee);
  const spline = (2 * t ** 3 - 3 * t ** 2 + 1) * knee + (t ** 3 - 2 * t ** 2 + t) * (1 - knee) +
    (3 * t ** 2 - 2 * t ** 3) * white;
  return nitsOfPq(spline * peak);
}

function srgbOfLight(light: number): number {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
}

let latest: { key: string; tables: Float32Array } | undefined;

/** What the `toneMapRow` kernel reads. Linear light is 1 at the peak. */
export function toneTables(transfer: number, primaries: number): Float32Array {
  const key = `${transfer} ${primaries}`;
  if (latest?.key === key) return latest.tables;
  const tables = new Float32Array(GAMUT / 4 + 16);
  const tabulate = (offset: number, curve: (input: number) => number): void => {
    for (let i = 0; i <= CURVE_STEPS; i++) tables[offset / 4 + i] = curve(i / CURVE_STEPS);
  };
  tabulate(TO_LINEAR, transfer === PQ ? (signal) => Math.min(1, nitsOfPq(signal) / PEAK_NITS) : sceneLightOfHlg);
  tabulate(SCENE_GAIN, (root) => transfer === PQ ? 1 : root ** (2 * (HLG_GAMMA - 1)));
  tabulate(TONE_GAIN, (root) => (root === 0 ? PEAK_NITS : compress(PEAK_NITS * root ** 2) / root ** 2) / WHITE_NITS);
  tabulate(TO_SIGNAL, (root) => srgbOfLight(root ** 2));
  const source = primaries === UNSPECIFIED ? BT2020 : primaries;
  [...toSrgbGamut(source), toXyz(source)[1]].forEach((row, i) => tables.set(row, GAMUT / 4 + 4 * i));
  latest = { key, tables };
  return tables;
}
