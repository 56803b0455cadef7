/** Seeded pictures that reach every size, mode, filter and edge, far more densely than an encoder's. */

import { pictureOf } from "./picture.ts";
import { INTRA_MODES } from "./picture_records.ts";
import { planesOf } from "./scalar/planes.ts";

const times = (count, make) => Array.from({ length: count }, make);

function randomVector(random) {
  const reach = random.pick([0, 12, 60, 60, 300, 3000]);
  return times(2, () => random.integer(-reach, reach) & (random.chance(0.25) ? ~15 : ~0));
}

function randomBlock(random, area, referenceCount) {
  const smaller = Math.min(area.width, area.height);
  const quarters = (make) => smaller < 8 ? times(4, make) : Array(4).fill(make());
  const block = {
    ...area,
    transformSize: random.pick([4, 8, 16, 32, 32].filter((size) => size <= smaller)),
    level: random.chance(0.15) ? 0 : random.integer(1, 63),
    skip: random.chance(0.3),
    segment: random.integer(0, 7),
    startsTile: area.x === 128,
  };
  if (referenceCount === 0 || random.chance(0.3)) {
    return { ...block, modes: quarters(() => random.pick(INTRA_MODES)), chromaMode: random.pick(INTRA_MODES) };
  }
  const references = times(random.integer(1, 2), () => random.integer(0, referenceCount - 1));
  const vectors = quarters(() => references.map(() => randomVector(random)));
  return { ...block, references, vectors, filter: random.integer(0, 3) };
}

function* partition(random, format, x, y, side) {
  if (x >= format.width || y >= format.height) return;
  const half = side / 2, isCut = side > 8 && (x + half >= format.width || y + half >= format.height);
  const [width, height] = isCut
    ? [half, half]
    : random.pick([[side, side], [side, half], [half, side], [half, half], [half, half]]);
  if (side === 8) return yield { x, y, width, height };
  for (let dy = 0; dy < side; dy += height) {
    for (let dx = 0; dx < side; dx += width) {
      if (width + height === side) yield* partition(random, format, x + dx, y + dy, half);
      else yield { x: x + dx, y: y + dy, width, height };
    }
  }
}

/** As large as the standard lets a stream make them: every value inside the transform fits 8 + depth bits. */
function randomResidual(random, { size }, [dcStep, acStep], depth) {
  if (random.chance(0.3)) return {};
  const spans = times(2, () => Math.min(size, random.pick([1, 4, 8, 16, 32]))), count = random.pick([1, 1, 3, 12, 40]);
  const places = new Set(times(count, () => random.integer(0, spans[0] - 1) + 32 * random.integer(0, spans[1] - 1)));
  const isLossless = size === 4 && dcStep === 4 && acStep === 4;
  const budget = random.pick([500, 3000, isLossless ? 3000 : 14000]) << (depth - 8);
  const largest = Math.max(1, Math.floor(budget / places.size / Math.max(dcStep, acStep)));
  const level = () => random.integer(1, largest) * random.pick([-1, 1]);
  const [adstRows, adstColumns] = times(2, () => size < 32 && !isLossless && random.chance(0.4));
  const coefficients = [...places].map((place) => ({ row: place & 31, column: place >> 5, level: level() }));
  return { coefficients, adstRows, adstColumns, isLossless };
}

export function randomPicture(random, format, referenceCount) {
  const blocks = [];
  for (let y = 0; y < format.height; y += 64) {
    for (let x = 0; x < format.width; x += 64) {
      for (const area of partition(random, format, x, y, 64)) blocks.push(randomBlock(random, area, referenceCount));
    }
  }
  const step = (segment) => segment === 0 ? 4 : random.integer(5, 200);
  const steps = times(8, (_, segment) => times(2, () => times(2, () => step(segment))));
  const residualFor = (block) =>
    randomResidual(random, block, steps[block.segment][Math.min(1, block.plane)], format.lumaDepth);
  return pictureOf(format, blocks, { sharpness: random.integer(0, 7), steps, residualFor });
}

/** Patches from flat to rough, with steps between them, some of them against the ends of the range. */
export function randomPlanes(random, format) {
  const unit = 1 << (format.lumaDepth - 8), areas = new Map();
  const area = (key, make) => areas.get(key) ?? areas.set(key, make()).get(key);
  return planesOf(format, (x, y, plane) => {
    const [base, noise, step] = area(
      `${plane} ${x + 12 >> 5} ${y + 12 >> 5}`,
      () => [random.pick([0, 60, 128, 250]), random.pick([0, 1, 1, 2, 6, 30]), random.pick([1, 4, 12, 70])],
    );
    const offset = area(`${plane} ${x >> 3} ${y >> 3} cell`, () => random.integer(-step * unit, step * unit));
    return base * unit + offset + random.integer(0, noise * unit);
  });
}
