/** Random pictures as objects, with any mix of tools and with values far more extreme than an encoder's. */

import { SCALING_BYTES } from "../../codecs/hevc/layout/transforms.ts";
import { emptyPlanes, forEachPosition, subsampling } from "./scalar/planes.ts";

const times = (length, make) => Array.from({ length }, (_, i) => make(i));

export function randomFormat(random, chroma, lumaDepth, chromaDepth) {
  const width = 8 * random.integer(9, 17), height = 8 * random.integer(9, 13);
  return { width, height, chroma, lumaDepth, chromaDepth, crop: { left: 0, top: 0, width, height } };
}

/** Each 8x8 area is flat, noisy or at both extremes, with small steps between areas so that filters switch on. */
export function randomPlanes(random, format) {
  const planes = emptyPlanes(format);
  for (const plane of planes) {
    const unit = 1 << (plane.depth - 8), base = random.pick([2, 128, 253]) * unit;
    const areas = times(
      32 * Math.max(32, plane.height >> 3),
      () => [base + random.integer(-6, 6) * unit, random.pick([0, 0, 1, 1, 3, 12, 4000]) * unit],
    );
    forEachPosition(plane.width, plane.height, (x, y) => {
      const [level, spread] = areas[(y >> 3) * 32 + (x >> 3)];
      plane.set(x, y, level + random.integer(-spread, spread));
    });
  }
  return planes;
}

function randomWeights(random, format) {
  const log2Denominators = times(2, () => random.integer(0, 7));
  const entry = (plane) => {
    const one = 1 << log2Denominators[Math.min(plane, 1)];
    const half = 1 << ((plane ? format.chromaDepth : format.lumaDepth) - 1);
    return random.chance(0.4) ? [one, 0] : [one + random.integer(-128, 127), random.integer(-half, half - 1)];
  };
  return { log2Denominators, entries: times(2, () => times(16, () => times(3, entry))) };
}

function randomSlice(random, format, index) {
  return {
    index,
    deblocks: random.chance(0.9),
    filterAcross: random.chance(0.6),
    betaOffset: 2 * random.integer(-6, 6),
    tcOffset: 2 * random.integer(-6, 6),
    weights: random.chance(0.3) ? randomWeights(random, format) : undefined,
  };
}

function randomSao(random) {
  if (random.chance(0.2)) return undefined;
  const offsets = times(4, () => random.integer(-124, 124) >> random.integer(0, 4));
  return random.chance(0.3)
    ? { band: random.pick([0, 13, 15, 29, 31]), offsets }
    : { edgeClass: random.integer(0, 3), offsets };
}

function randomMotion(random) {
  const reach = random.pick([0, 2, 5, 5, 70, 32767]), mask = random.chance(0.2) ? ~7 : ~0;
  return random.pick([[0], [1], [0, 1], [0, 1]]).map((list) => ({
    list,
    refIdx: random.integer(0, 15),
    picture: random.integer(0, 1),
    vector: times(2, () => random.chance(0.25) ? 0 : random.integer(-reach, reach) & mask),
  }));
}

function randomResidual(random, block, depth) {
  const { size, plane } = block;
  const kind = random.pick(["dct", "dct", "dct", size === 4 && plane === 0 ? "dst" : "dct", "skip", "bypass"]);
  const [columns, rows] = random.chance(0.2) ? [1, 1] : times(2, () => random.integer(1, size));
  const magnitude = random.pick([1, 3, 40, 32767]);
  const coefficients = new Map(times(random.pick([1, 4, size * size]), () => [
    random.integer(0, rows - 1) * size + random.integer(0, columns - 1),
    random.integer(-magnitude - 1, magnitude),
  ]));
  const isPlain = kind === "skip" || kind === "bypass";
  return {
    kind,
    coefficients,
    qp: random.integer(0, random.pick([12, 51 + 6 * (depth - 8)])),
    usesScalingList: kind !== "bypass" && random.chance(0.3),
    rotate: isPlain && size === 4 && random.chance(0.5),
    rdpcm: isPlain ? random.pick([undefined, "horizontal", "vertical"]) : undefined,
  };
}

class PictureMaker {
  cells = [];
  /** By plane, the 4x4 areas that are already decoded. */
  decoded = [new Set(), new Set(), new Set()];

  constructor(readonly random, readonly format) {}

  at(x, y) {
    return this.cells[(y >> 2) * 64 + (x >> 2)] ??= {};
  }

  cover(x, y, width, height, facts) {
    forEachPosition(width / 4, height / 4, (dx, dy) => Object.assign(this.at(x + 4 * dx, y + 4 * dy), facts));
  }

  addQuadtree(ctu, x, y, size) {
    const { width, height } = this.format;
    if (x >= width || y >= height) return;
    if (size > 8 && (x + size > width || y + size > height || this.random.chance(0.55))) {
      return forEachPosition(2, 2, (dx, dy) => this.addQuadtree(ctu, x + dx * size / 2, y + dy * size / 2, size / 2));
    }
    const { random } = this;
    const isIntra = random.chance(0.4);
    const shared = { ctu, qp: random.integer(random.pick([-6, 30]), 51), isUnfiltered: random.chance(0.1) };
    const cut = isIntra ? size : random.pick(size > 8 ? [size, size / 4, size / 2, 3 * size / 4] : [8, 4]);
    const isStacked = random.chance(0.5);
    for (const [start, length] of [[0, cut], [cut, size - cut]].filter(([, length]) => length > 0)) {
      const shape = isStacked
        ? { x, y: y + start, width: size, height: length }
        : { x: x + start, y, width: length, height: size };
      const block = { ...shared, ...shape, motion: isIntra ? undefined : randomMotion(random) };
      ctu.blocks.push(block);
      this.cover(shape.x, shape.y, shape.width, shape.height, { block });
    }
    this.addTransformTree(ctu, x, y, size, isIntra);
  }

  addTransformTree(ctu, x, y, size, isIntra) {
    const { random, format } = this;
    const isSplit = size > 32 || (size > 4 && random.chance(0.3));
    let luma;
    if (isSplit) {
      forEachPosition(
        2,
        2,
        (dx, dy) => this.addTransformTree(ctu, x + dx * size / 2, y + dy * size / 2, size / 2, isIntra),
      );
    } else {
      luma = this.addTransform(ctu, 0, x, y, size, isIntra, false);
      this.cover(x, y, size, size, { leaf: { size, isCoded: luma.kind !== undefined } });
    }
    const [across, down] = subsampling(format, 1);
    if (format.chroma === "400" || (across === 2 && size <= 8 ? size === 4 : isSplit)) return;
    for (const plane of [1, 2]) {
      for (let top = y / down; top < (y + size) / down; top += size / across) {
        this.addTransform(ctu, plane, x / across, top, size / across, isIntra, across === 1 && luma.kind !== undefined);
      }
    }
  }

  addTransform(ctu, plane, x, y, size, isIntra, mayUseLuma) {
    const { random, format } = this;
    const decoded = this.decoded[plane];
    const block = { plane, x, y, size };
    if (isIntra) {
      const loss = random.pick([0, 0, 0, 0.4, 1]);
      const has = (nx, ny) => decoded.has(`${nx >> 2},${ny >> 2}`) && !random.chance(loss);
      const mask = (hasGroup) => times(size / 2, (i) => Number(hasGroup(4 * i)) << i).reduce((a, b) => a | b);
      block.intra = {
        mode: random.chance(0.3) ? random.pick([0, 1, 10, 26]) : random.integer(2, 34),
        above: mask((i) => has(x + i, y - 1)),
        left: mask((i) => has(x - 1, y + i)),
        corner: has(x - 1, y - 1),
        noBoundaryFilter: random.chance(0.2),
      };
    }
    if (random.chance(0.4)) {
      Object.assign(block, randomResidual(random, block, plane ? format.chromaDepth : format.lumaDepth));
      if (mayUseLuma) block.crossScale = random.pick([0, 1, -2, 4, 8, -8]);
    }
    if (block.intra || block.kind) ctu.transforms.push(block);
    forEachPosition(size / 4, size / 4, (dx, dy) => decoded.add(`${x / 4 + dx},${y / 4 + dy}`));
    return block;
  }
}

export function randomPicture(random, format) {
  const ctuSize = random.pick([16, 32, 64, 64]);
  const maker = new PictureMaker(random, format);
  const slices = [], ctus = [];
  forEachPosition(Math.ceil(format.width / ctuSize), Math.ceil(format.height / ctuSize), (column, row) => {
    if (slices.length === 0 || random.chance(0.3)) slices.push(randomSlice(random, format, slices.length));
    const sao = times(format.chroma === "400" ? 1 : 3, () => randomSao(random));
    ctus.push({ slice: slices.at(-1), tile: Number(column * ctuSize >= 64), sao, blocks: [], transforms: [] });
    maker.addQuadtree(ctus.at(-1), column * ctuSize, row * ctuSize, ctuSize);
  });
  return {
    ...{ format, ctuSize, slices, ctus },
    at: (x, y) => maker.at(x, y),
    scaling: Uint8Array.from({ length: SCALING_BYTES }, () => random.integer(1, 255)),
    strongSmoothing: random.chance(0.8),
    smoothingDisabled: random.chance(0.15),
    filterAcrossTiles: random.chance(0.5),
    chromaQpOffsets: times(2, () => random.integer(-12, 12)),
  };
}

/** A picture that is given samples as PCM, to serve as a reference. */
export function pcmPicture(format, planes) {
  const slice = { index: 0, betaOffset: 0, tcOffset: 0 };
  const ctus = [], block = { qp: 0 }, leaf = { size: 4 };
  forEachPosition(Math.ceil(format.width / 64), Math.ceil(format.height / 64), (column, row) => {
    const x = 64 * column, y = 64 * row;
    const width = Math.min(64, format.width - x), height = Math.min(64, format.height - y);
    const transforms = [];
    planes.forEach((samples, plane) => {
      const [across, down] = subsampling(format, plane);
      forEachPosition(width / across / 4, height / down / 4, (dx, dy) => {
        const left = x / across + 4 * dx, top = y / down + 4 * dy;
        const coefficients = new Map(times(16, (i) => [i, samples.at(left + i % 4, top + (i >> 2))]));
        transforms.push({ plane, x: left, y: top, size: 4, kind: "pcm", coefficients });
      });
    });
    ctus.push({ slice, tile: 0, sao: [], transforms, blocks: [{ x, y, width, height, qp: 0 }] });
  });
  return { format, ctuSize: 64, slices: [slice], ctus, at: () => ({ block, leaf }), chromaQpOffsets: [0, 0] };
}
