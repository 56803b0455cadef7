/** The order in which frames are coded, what each predicts from, and how finely it is quantised. */

import type { Structure } from "./settings.ts";

/** Frames are named by their place in display order. */
export interface FramePlan {
  frame: number;
  /** Up to three distinct frames: the last, the golden and the alternate reference. None for a key frame. */
  references: [last?: number, golden?: number, alternate?: number];
  /** Earlier coded frames that this one or a later one needs. */
  keep: number[];
  /** Coded ahead of its time, and shown by a later packet. */
  hidden: boolean;
  isReference: boolean;
  /** The quantiser's step against that of the QP. A frame that many inherit from gets a finer one. */
  stepRatio: number;
}

/** Frames from one high-delay anchor to the next. */
const PYRAMID_FRAMES = 8;
const KEY_STEP_RATIO = { "all-intra": 1, "low-delay": 0.44, "high-delay": 0.36 };
/** Low delay: every so many frames, one is finer and stays a reference for longer. */
const GOLDEN_PERIOD = 4;
const LOW_DELAY_STEP_RATIOS = [0.8, 1, 0.9, 1];
/** High delay: a frame's step against that of the next lower level of the pyramid. */
const LEVEL_STEP_RATIO = 0.81;

/** How many source frames `planGroup` wants to see at once, from `first` on. */
export function groupSize(structure: Structure, first: number): number {
  return structure === "high-delay" && first > 0 ? PYRAMID_FRAMES : 1;
}

function lowDelayPlan(frame: number): FramePlan {
  const golden = Math.floor((frame - 2) / GOLDEN_PERIOD) * GOLDEN_PERIOD;
  const references = [frame - 1, golden, golden - GOLDEN_PERIOD].filter((reference) => reference >= 0);
  const stepRatio = LOW_DELAY_STEP_RATIOS[frame % GOLDEN_PERIOD];
  return { frame, references: references as [number], keep: references, hidden: false, isReference: true, stepRatio };
}

/** The frames between two coded ones, the middle first. `older` is coded and lies before both. */
function between(older: number | undefined, before: number, after: number, keep: number[]): FramePlan[] {
  if (after - before < 2) return [];
  const frame = (before + after) >> 1;
  const plan: FramePlan = {
    frame,
    references: [before, older, after],
    keep,
    hidden: frame > before + 1,
    isReference: after - before > 2,
    stepRatio: LEVEL_STEP_RATIO ** Math.log2((after - before) / 2),
  };
  return [plan, ...between(older, before, frame, [...keep, frame]), ...between(before, frame, after, [...keep, frame])];
}

function pyramid(first: number, count: number): FramePlan[] {
  const [before, frame] = [first - 1, first + count - 1];
  const older = before >= PYRAMID_FRAMES ? before - PYRAMID_FRAMES : undefined;
  const keep = older === undefined ? [before] : [older, before];
  const stepRatio = LEVEL_STEP_RATIO ** Math.log2(count);
  const anchor: FramePlan = {
    frame,
    references: [before, older],
    keep,
    hidden: count > 1,
    isReference: true,
    stepRatio,
  };
  return [anchor, ...between(older, before, frame, [...keep, frame])];
}

/** Plans `count` frames from `first` on, in coding order. Only a clip's last group may be short of `groupSize`. */
export function planGroup(structure: Structure, first: number, count: number): FramePlan[] {
  if (first === 0 || structure === "all-intra") {
    const stepRatio = KEY_STEP_RATIO[structure];
    return [{ frame: first, references: [], keep: [], hidden: false, isReference: true, stepRatio }];
  }
  return structure === "low-delay" ? [lowDelayPlan(first)] : pyramid(first, count);
}
