/** Seeded H.264 frames as plain objects, with every mode, shape and weight. No encoder would choose them. */

import { emptyPlanes, forEachPosition, subsampling } from "../hevc/scalar/planes.ts";
import { neighboursOf } from "./scalar/intra.ts";
import { levelScale } from "./scalar/residual.ts";

const times = (length, make) => Array.from({ length }, (_, i) => make(i));

export function randomFormat(random, chroma, lumaDepth, chromaDepth) {
  const [width, height] = [16 * random.integer(3, 6), 16 * random.integer(3, 6)];
  return { width, height, chroma, lumaDepth, chromaDepth, crop: { left: 0, top: 0, width, height } };
}

/** Flat areas with small steps set the deblocking filters off, and extremes make interpolation overflow if it can. */
export function randomPlanes(random, format) {
  return emptyPlanes(format).map((plane) => {
    const maximum = (1 << plane.depth) - 1, unit = 1 << (plane.depth - 8);
    const base = random.pick([4 * unit, maximum >> 1, maximum - 4 * unit]);
    forEachPosition(plane.width / 4, plane.height / 4, (column, row) => {
      const isHarsh = (column >> 2) % 3 === 2, step = random.integer(-12, 12) * unit;
      const spread = random.pick([0, 1, 2, 8]) * unit;
      forEachPosition(4, 4, (x, y) => {
        const sample = isHarsh ? random.pick([0, maximum]) : base + step + random.integer(-spread, spread);
        plane.set(4 * column + x, 4 * row + y, sample);
      });
    });
    return plane;
  });
}

function randomSlice(random, format, weighting) {
  const log2Denominators = times(2, () => random.integer(0, 7));
  const weight = (plane, isExplicit) => {
    const unit = 1 << log2Denominators[Math.min(plane, 1)], depth = plane ? format.chromaDepth : format.lumaDepth;
    if (!isExplicit) return [unit, 0];
    const factor = random.chance(0.3) ? random.integer(-128, 127) : random.integer(0, Math.min(127, 2 * unit));
    return [factor, random.integer(-128, 127) << (depth - 8)];
  };
  const entry = () => {
    const [hasLuma, hasChroma] = times(2, () => weighting === "explicit" && random.chance(0.7));
    return {
      picture: random.integer(0, 1),
      distance: random.chance(0.1) ? random.integer(-200, 200) : random.integer(-6, 6),
      isLongTerm: random.chance(0.1),
      hasLuma,
      hasChroma,
      weights: times(3, (plane) => weight(plane, plane ? hasChroma : hasLuma)),
    };
  };
  return { weighting, log2Denominators, lists: times(2, () => times(4, entry)) };
}

/** Shapes have a bit for two rows and one for two columns. `motion` is by 4x4 block, and then by list. */
function randomMotion(random) {
  const shape = random.pick([0, 0, 1, 2, 3, 3]), hasSmallBlocks = random.chance(0.7);
  const quadrantShapes = times(4, () => shape === 3 && hasSmallBlocks ? random.integer(0, 3) : 0);
  // Whole samples of luma, and of chroma, have paths of their own.
  const unit = random.pick([1, 1, 1, 4, 8]);
  const component = () => random.chance(0.05) ? random.integer(-600, 600) : random.integer(-24, 24) & -unit;
  const references = times(4, () => random.pick([[0], [1], [0, 1]]).map((list) => [list, random.integer(0, 3)]));
  const vectors = times(16, () => times(2, () => [component(), component()]));
  const firstPart = (split, x, y) => (split & 2 ? x : 0) + (split & 1 ? 2 * y : 0);
  const motion = times(16, (block) => {
    const quadrant = firstPart(shape, block >> 1 & 1, block >> 3);
    const part = firstPart(quadrantShapes[quadrant], block & 1, block >> 2 & 1);
    return references[quadrant].map(([list, index]) => ({ list, index, vector: vectors[4 * quadrant + part][list] }));
  });
  return { shape, quadrantShapes, motion };
}

/** Only modes whose neighbours are there. `modes` is by 4x4 block. */
function randomModes(random, macroblock) {
  const possible = ({ left, top, topLeft }, forTop, forLeft, forAll, always) =>
    random.pick([always, ...top ? forTop : [], ...left ? forLeft : [], ...left && top && topLeft ? forAll : []]);
  const { size, has } = macroblock, modes = [];
  forEachPosition(16 / size, 16 / size, (column, row) => {
    const mode = size === 16
      ? possible(has, [0], [1], [3], 2)
      : possible(neighboursOf(has, column * size, row * size, size), [0, 3, 7], [1, 8], [4, 5, 6], 2);
    forEachPosition(size / 4, size / 4, (x, y) => modes[row * size + 4 * y + column * size / 4 + x] = mode);
  });
  return { modes, chromaMode: possible(has, [2], [1], [3], 0) };
}

/** Levels stay so small that no step of the transforms leaves the range that the standard allows. */
function randomLevels(random, picture, macroblock, plane) {
  const { format } = picture, [across, down] = subsampling(format, plane);
  const [width, height] = [16 / across, 16 / down], largest = 4 << (plane ? format.chromaDepth : format.lumaDepth);
  const level = (x, y) => {
    const limit = macroblock.bypass ? 40 : Math.floor(largest / levelScale(picture, macroblock, plane, x, y));
    return random.integer(-limit, limit);
  };
  const hasDc = across === 2 || macroblock.size === 16;
  const levels = times(random.pick([0, 1, 3, 8]), () => [random.integer(0, width - 1), random.integer(0, height - 1)])
    .filter(([x, y]) => !hasDc || (x | y) & 3);
  const dc = times(hasDc ? random.integer(0, 3) : 0, () => random.integer(0, width * height / 16 - 1));
  return {
    levels: new Map(levels.map(([x, y]) => [16 * y + x, level(x, y)])),
    dc: new Map(dc.map((index) => [index, level(0, 0)])),
  };
}

/** `vertical` and `horizontal` are boundary strengths by 4x4 block. An edge between macroblocks is all 4 or has no 3. */
function randomEdges(random, { x, y, transform8x8 }, format) {
  const strengths = (edgeOf, hasOuter, keepsOdd) => {
    const outer = random.pick([4, 3, undefined, undefined]), strongest = outer === 3 && keepsOdd !== undefined ? 3 : 4;
    return times(16, (block) => {
      if (edgeOf(block) === 0) return !hasOuter ? 0 : outer ? strongest : random.integer(0, 2);
      return edgeOf(block) & 1 && transform8x8 && !keepsOdd ? 0 : random.integer(0, 3);
    });
  };
  return {
    vertical: strengths((block) => block & 3, x > 0),
    horizontal: strengths((block) => block >> 2, y > 0, format.chroma === "422"),
    offsets: times(2, () => 2 * random.integer(-6, 6)),
  };
}

function randomMacroblock(random, picture, x, y) {
  const { format } = picture, size = random.pick([undefined, undefined, undefined, 4, 8, 16]);
  const qp = (depth) => random.chance(0.2) ? random.integer(-6 * (depth - 8), 51) : random.integer(16, 44);
  const there = (isInside) => isInside && random.chance(0.85);
  const cbQp = qp(format.chromaDepth);
  const macroblock = {
    x,
    y,
    /** Of the intra blocks; undefined for an inter macroblock. */
    size,
    transform8x8: size ? size === 8 : random.chance(0.5),
    bypass: picture.isLossless && random.chance(0.3),
    qps: [qp(format.lumaDepth), cbQp, random.pick([cbQp, qp(format.chromaDepth)])],
    has: {
      left: there(x > 0),
      top: there(y > 0),
      topLeft: there(x > 0 && y > 0),
      topRight: there(y > 0 && x + 16 < format.width),
    },
  };
  return Object.assign(macroblock, size ? randomModes(random, macroblock) : randomMotion(random), {
    planes: times(format.chroma === "400" ? 1 : 3, (plane) => randomLevels(random, picture, macroblock, plane)),
    edges: randomEdges(random, macroblock, format),
  });
}

/** Runs of these have a path of their own. */
function makeStill(macroblock) {
  const motion = times(16, () => [{ list: 0, index: 0, vector: [0, 0] }]);
  const planes = macroblock.planes.map(() => ({ levels: new Map(), dc: new Map() }));
  Object.assign(macroblock, { size: undefined, bypass: false, shape: 0, quadrantShapes: [0, 0, 0, 0], motion, planes });
}

/** `scaling` has a matrix for each of (8x8 ? 6 : 0) + (inter ? 3 : 0) + plane, by rows. */
export function randomPicture(random, format, weighting, isLossless = random.chance(0.3)) {
  const picture = {
    format,
    isLossless,
    slice: randomSlice(random, format, weighting),
    scaling: times(12, (matrix) => times(matrix < 6 ? 16 : 64, () => random.integer(4, 40))),
    macroblocks: [],
  };
  forEachPosition(format.width / 16, format.height / 16, (column, row) => {
    picture.macroblocks.push(randomMacroblock(random, picture, 16 * column, 16 * row));
  });
  const firstStill = random.integer(0, picture.macroblocks.length - 4);
  picture.macroblocks.slice(firstStill, firstStill + 4).forEach(makeStill);
  return picture;
}

/** A picture that decodes to the given samples. */
export function pcmPicture(format, planes) {
  const macroblocks = [];
  forEachPosition(format.width / 16, format.height / 16, (column, row) => {
    const samplesOf = (plane, index) => {
      const [width, height] = subsampling(format, index).map((factor) => 16 / factor), levels = new Map();
      forEachPosition(width, height, (x, y) => levels.set(16 * y + x, plane.at(column * width + x, row * height + y)));
      return { levels, dc: new Map() };
    };
    macroblocks.push({ isPcm: true, bypass: true, qps: [0, 0, 0], planes: planes.map(samplesOf) });
  });
  const slice = { weighting: "default", log2Denominators: [0, 0], lists: [[], []] };
  return { format, slice, scaling: times(12, () => []), macroblocks };
}
