/** A bar for each frame: its height is the coded size, and its colour the type. */

import type { ListedFrame } from "./clip.ts";

const COLOURS = { I: "#ff7a6b", P: "#6bb3ff", B: "#7fd98c" } as const;

export function drawTimeline(canvas: HTMLCanvasElement, frames: readonly ListedFrame[], current: number): void {
  const width = canvas.width = canvas.clientWidth, { height } = canvas;
  const context = canvas.getContext("2d")!;
  const step = width / frames.length, largest = frames.reduce((most, { bytes }) => Math.max(most, bytes), 1);
  const barWidth = Math.max(1, step > 4 ? step - 1 : step);
  frames.forEach(({ header, bytes }, number) => {
    const bar = Math.max(2, height * bytes / largest);
    context.fillStyle = COLOURS[header.info.type];
    context.fillRect(number * step, height - bar, barWidth, bar);
  });
  context.strokeStyle = "#ffffff";
  context.lineWidth = 2;
  context.strokeRect(current * step, 1, barWidth, height - 2);
}
