/** The references that a frame implies rather than names. `distances` are order hints less the frame's own. */

import {
  ALTREF2_FRAME,
  ALTREF_FRAME,
  BWDREF_FRAME,
  GOLDEN_FRAME,
  LAST2_FRAME,
  LAST3_FRAME,
  LAST_FRAME,
} from "../layout/control.ts";

export const SLOTS = 8;
export const REFERENCES = 7;

/** The slot of each reference, from the distance of each slot (section 7.8). */
export function impliedSlots(distances: number[], last: number, golden: number): number[] {
  const byOrder = [...distances.keys()].sort((a, b) => distances[a] - distances[b]);
  const free = byOrder.filter((slot) => slot !== last && slot !== golden);
  const before = free.filter((slot) => distances[slot] < 0), after = free.filter((slot) => distances[slot] >= 0);
  const slots: (number | undefined)[] = [];
  slots[LAST_FRAME] = last;
  slots[GOLDEN_FRAME] = golden;
  slots[ALTREF_FRAME] = after.pop();
  slots[BWDREF_FRAME] = after.shift();
  slots[ALTREF2_FRAME] = after.shift();
  for (const reference of [LAST2_FRAME, LAST3_FRAME, BWDREF_FRAME, ALTREF2_FRAME, ALTREF_FRAME]) {
    slots[reference] ??= before.pop() ?? byOrder[0];
  }
  return slots.slice(LAST_FRAME) as number[];
}

/** SkipModeFrame (section 5.9.22), if the references allow skip mode. */
export function skipModeReferences(
  hints: number[],
  ownHint: number,
  distance: (a: number, b: number) => number,
): [number, number] | undefined {
  /** The first of the references nearest to `hint` on one side of it, or -1. */
  const nearest = (hint: number, side: number): number =>
    hints.reduce((best, candidate, index) => {
      const isNearer = best < 0 || side * distance(candidate, hints[best]) < 0;
      return side * distance(candidate, hint) > 0 && isNearer ? index : best;
    }, -1);
  const first = nearest(ownHint, -1);
  if (first < 0) return undefined;
  const second = [nearest(ownHint, 1), nearest(hints[first], -1)].find((index) => index >= 0);
  return second === undefined
    ? undefined
    : [LAST_FRAME + Math.min(first, second), LAST_FRAME + Math.max(first, second)];
}
