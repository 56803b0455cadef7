/** What `inspect` can draw on a frame. docs/inspect.md has the key to the colours. */

import type { Area, Block, BlockReader } from "../../codecs/common/blocks.ts";
import { bytesPerSample } from "../../codecs/common/format.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import { pipeStages, placeOf, type Stage, stageWith } from "../../codecs/mod.ts";
import type { PictureRecord } from "../../pipeline/engine/records.ts";
import { clipToPicture, dropped } from "./block_rows.ts";
import { Canvas, type Colour } from "./canvas.ts";
import { type FixedOverlayName, OVERLAY_NAMES, type OverlayName } from "./overlay_names.ts";
import type { Snapshots } from "./snapshots.ts";

const WHITE: Colour = [255, 255, 255];
const BLACK: Colour = [0, 0, 0];
const RED: Colour = [255, 64, 48];
const YELLOW: Colour = [255, 224, 32];
const GREEN: Colour = [48, 224, 96];
const CYAN: Colour = [32, 224, 255];
const BLUE: Colour = [48, 112, 255];
const MAGENTA: Colour = [255, 64, 224];

const HEAT: readonly Colour[] = [BLUE, CYAN, GREEN, YELLOW, RED];
const LIST_COLOURS: readonly Colour[] = [YELLOW, CYAN];
const SAO_EDGE_COLOURS: readonly Colour[] = [RED, GREEN, BLUE, MAGENTA];
/** The 8-bit differences that are drawn in full colour. */
const FULL_RESIDUAL = 24;
const FULL_FILTER_CHANGE = 4;
const FULL_CDEF_STRENGTH = 12;
const FADED_BRIGHTNESS = 0.55;

const [PARSING, TRANSFORM] = [stageWith("entropy"), stageWith("transform")];
const [PREDICTION, DEBLOCKING] = [stageWith("prediction"), stageWith("filter")];

interface Scene {
  canvas: Canvas;
  reader: BlockReader;
  snapshots: Snapshots;
  /** What the input had been through before `inspect`. */
  inputStages: readonly Stage[];
}

interface Overlay {
  /** The stages after which it looks at the picture. */
  cuts: Stage[];
  /** Whether its colours carry values, and so need a grey picture under them. */
  fades: boolean;
  draw(scene: Scene): void;
}

function required<T>(value: T | undefined, what: string, { inputStages }: Scene): T {
  if (value === undefined) throw dropped(what, inputStages);
  return value;
}

/** Stages only drop control data, so the first snapshot has the most. */
function earliest(snapshots: Snapshots): PictureRecord {
  return snapshots[pipeStages().find(({ name }) => snapshots[name])!.name]!;
}

function blocksOf(scene: Scene): Block[] {
  return required(scene.reader.blocks(earliest(scene.snapshots)), "the blocks", scene);
}

/** The change to each luma sample between two stages, at the coded size. None if one of them changes the size. */
function lumaChange(scene: Scene, from: Stage, to: Stage): Int32Array {
  const [before, after] = [from, to].map((stage) => {
    const { header, sections: { y } } = required(scene.snapshots[stage], `the picture before ${to}`, scene);
    return bytesPerSample(header.format) === 1 ? y : new Uint16Array(y.buffer, y.byteOffset, y.length / 2);
  });
  const { width, height } = earliest(scene.snapshots).header.format;
  if (before.length !== after.length) return new Int32Array(0);
  const change = Int32Array.from(after, (sample, i) => sample - before[i]), stretch = after.length / (width * height);
  if (stretch <= 1) return change;
  return Int32Array.from({ length: width * height }, (_, i) => change[Math.floor(i * stretch)]);
}

function heat(fraction: number): Colour {
  const place = Math.min(1, Math.max(0, fraction)) * (HEAT.length - 1);
  const [low, high] = [HEAT[Math.floor(place)], HEAT[Math.ceil(place)]];
  const mix = (channel: number): number => low[channel] + (high[channel] - low[channel]) * (place % 1);
  return [mix(0), mix(1), mix(2)];
}

function drawDifferences({ canvas, snapshots }: Scene, differences: Int32Array, full8Bit: number): void {
  const { width, lumaDepth } = earliest(snapshots).header.format;
  differences.forEach((difference, i) => {
    if (difference === 0) return;
    // The root keeps a difference of 1 visible.
    const opacity = Math.sqrt(Math.min(1, Math.abs(difference) / (full8Bit << (lumaDepth - 8))));
    canvas.fill({ x: i % width, y: Math.floor(i / width), width: 1, height: 1 }, difference > 0 ? RED : BLUE, opacity);
  });
}

function drawQp(scene: Scene): void {
  for (const block of blocksOf(scene)) {
    scene.canvas.fill(block, heat(required(block.qp, "the QPs", scene) / scene.reader.maxQp), 0.55);
  }
}

function drawResidual(scene: Scene): void {
  const dit = scene.snapshots[TRANSFORM] ?? earliest(scene.snapshots);
  drawDifferences(scene, required(scene.reader.lumaResidual(dit), "the residual", scene), FULL_RESIDUAL);
}

function drawSao(scene: Scene): void {
  const { reader, snapshots, canvas } = scene;
  for (const block of reader.sao ? required(reader.sao(earliest(snapshots)), "the SAO parameters", scene) : []) {
    canvas.fill(block, block.type === "band" ? YELLOW : SAO_EDGE_COLOURS[block.variant & 3], 0.4);
    canvas.outline(block, BLACK, 0.6);
  }
}

function drawCdef(scene: Scene): void {
  const { reader, snapshots, canvas } = scene;
  for (const block of reader.cdef ? required(reader.cdef(earliest(snapshots)), "the CDEF strengths", scene) : []) {
    canvas.fill(block, heat((block.primary + block.secondary) / FULL_CDEF_STRENGTH), 0.55);
  }
}

function drawRestoration(scene: Scene): void {
  const { reader, snapshots, canvas } = scene;
  if (!reader.restoration) return;
  for (const block of required(reader.restoration(earliest(snapshots)), "the restoration units", scene)) {
    canvas.fill(block, block.type === "wiener" ? GREEN : MAGENTA, 0.4);
    canvas.outline(block, BLACK, 0.6);
  }
}

function drawPartitions(scene: Scene): void {
  const blocks = blocksOf(scene);
  for (const transform of scene.reader.transforms(earliest(scene.snapshots)) ?? []) {
    scene.canvas.outline(transform, BLACK, 0.45);
  }
  for (const block of blocks) scene.canvas.outline(block, block.motion.length > 0 ? WHITE : MAGENTA, 0.7);
}

/** An edge counts as filtered where the filter changed a sample next to it. */
function drawEdges(scene: Scene): void {
  const picture = earliest(scene.snapshots);
  const change = lumaChange(scene, PREDICTION, DEBLOCKING);
  const stride = picture.header.format.width;
  const areas: Area[] = [...blocksOf(scene), ...scene.reader.transforms(picture) ?? []];
  for (const { x, y, width, height } of areas.map((area) => clipToPicture(area, picture))) {
    // A block's far sides too: its neighbour there may be part of a larger one.
    for (const column of [x, x + width].filter((column) => column > 0 && column < stride)) {
      for (let row = y; row < y + height; row++) {
        const at = row * stride + column;
        if (change[at] || change[at - 1]) scene.canvas.line(column, row, column, row + 1, GREEN);
      }
    }
    for (const row of [y, y + height].filter((row) => row > 0 && row * stride < change.length)) {
      for (let column = x; column < x + width; column++) {
        const at = row * stride + column;
        if (change[at] || change[at - stride]) scene.canvas.line(column, row, column + 1, row, GREEN);
      }
    }
  }
}

function drawMotion(scene: Scene): void {
  const { canvas, reader: { vectorUnit } } = scene;
  for (const block of blocksOf(scene)) {
    const [x, y] = [block.x + block.width / 2, block.y + block.height / 2];
    for (const vector of block.motion.filter((vector) => vector.x !== 0 || vector.y !== 0)) {
      canvas.line(x, y, x + vector.x / vectorUnit, y + vector.y / vectorUnit, LIST_COLOURS[vector.list]);
      canvas.dot(x, y, LIST_COLOURS[vector.list]);
    }
  }
}

function changeOverlay(to: Stage): Overlay {
  const from = pipeStages()[placeOf(to) - 1].name;
  const draw = (scene: Scene): void => drawDifferences(scene, lumaChange(scene, from, to), FULL_FILTER_CHANGE);
  return { cuts: [from, to], fades: true, draw };
}

const OVERLAYS: Readonly<Record<FixedOverlayName, Overlay>> = {
  qp: { cuts: [PARSING], fades: true, draw: drawQp },
  residual: { cuts: [TRANSFORM], fades: true, draw: drawResidual },
  sao: { cuts: [PARSING], fades: true, draw: drawSao },
  cdef: { cuts: [PARSING], fades: true, draw: drawCdef },
  restoration: { cuts: [PARSING], fades: true, draw: drawRestoration },
  partitions: { cuts: [PARSING], fades: false, draw: drawPartitions },
  edges: { cuts: [PARSING, PREDICTION, DEBLOCKING], fades: true, draw: drawEdges },
  motion: { cuts: [PARSING], fades: false, draw: drawMotion },
};

function overlayNamed(name: OverlayName): Overlay {
  return OVERLAYS[name as FixedOverlayName] ?? changeOverlay(name.replace(/-change$/, "") as Stage);
}

export function cutsFor(names: readonly OverlayName[]): Stage[] {
  return names.flatMap((name) => overlayNamed(name).cuts);
}

export function drawOverlays(
  frame: Frame,
  names: readonly OverlayName[],
  scale: number,
  parts: Omit<Scene, "canvas">,
): Canvas {
  const overlays = OVERLAY_NAMES.filter((name) => names.includes(name)).map((name) => overlayNamed(name));
  const canvas = new Canvas(frame, earliest(parts.snapshots).header, scale);
  if (overlays.some(({ fades }) => fades)) canvas.fade(FADED_BRIGHTNESS);
  for (const overlay of overlays) overlay.draw({ ...parts, canvas });
  return canvas;
}
