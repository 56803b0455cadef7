/**
 * Pictures as plain objects. A block has `x`, `y`, `width`, `height`, `transformSize`, `level`, `skip` and `segment`;
 * if inter, `references`, `filter` and four quarters of `vectors`; if intra, four `modes` and a `chromaMode`.
 */

import { alignUp } from "../../codecs/common/format.ts";
import { forEachPosition, shiftsOf } from "./scalar/planes.ts";

export function formatOf(width, height, chroma = "420", depth = 8) {
  const crop = { left: 0, top: 0, width, height };
  return { width: alignUp(width, 8), height: alignUp(height, 8), chroma, lumaDepth: depth, chromaDepth: depth, crop };
}

export function transformSizeOf({ width, height, transformSize }, [shiftX, shiftY]) {
  return Math.max(4, Math.min(transformSize, width >> shiftX, height >> shiftY));
}

function transformsOf(format, block, residualFor) {
  const transforms = [];
  for (const plane of [0, 1, 2]) {
    const [shiftX, shiftY] = shiftsOf(format, plane), size = transformSizeOf(block, [shiftX, shiftY]);
    const [width, height] = [Math.max(8, block.width) >> shiftX, Math.max(8, block.height) >> shiftY];
    forEachPosition(width / size, height / size, (column, row) => {
      const [x, y] = [(block.x >> shiftX) + column * size, (block.y >> shiftY) + row * size];
      if (x >= format.width >> shiftX || y >= format.height >> shiftY) return;
      const transform = { plane, x, y, size, segment: block.segment, coefficients: [] };
      if (!block.skip) Object.assign(transform, residualFor(transform));
      if (!block.references) {
        const mode = plane > 0 ? block.chromaMode : block.modes[2 * (row & 1) + (column & 1)];
        const hasLeft = x > 0 && (column > 0 || !block.startsTile);
        Object.assign(transform, { mode, hasLeft, hasAbove: y > 0, hasAboveRight: (column + 1) * size < width });
      }
      if (transform.mode || transform.coefficients.length > 0) transforms.push(transform);
    });
  }
  return transforms;
}

/**
 * @param blocks In decoding order inside each superblock.
 * @param residualFor Gives the `coefficients` and the type of a transform block of a block that is not skipped.
 * @param steps By segment, for luma and chroma, the DC and the AC step.
 */
export function pictureOf(
  format,
  blocks,
  { sharpness = 0, residualFor = () => ({}), steps = [[[4, 4], [4, 4]]] } = {},
) {
  const columns = Math.ceil(format.width / 64), cells = new Map(), coded = new Set();
  const superblocks = Array.from(
    { length: columns * Math.ceil(format.height / 64) },
    () => ({ blocks: [], transforms: [] }),
  );
  for (const block of blocks) {
    const superblock = superblocks[(block.y >> 6) * columns + (block.x >> 6)];
    superblock.blocks.push(block);
    superblock.transforms.push(...transformsOf(format, block, residualFor));
    forEachPosition(
      block.width / 8,
      block.height / 8,
      (x, y) => cells.set(`${block.x / 8 + x} ${block.y / 8 + y}`, block),
    );
  }
  const transforms = superblocks.flatMap((superblock) => superblock.transforms);
  for (const { plane, x, y, size } of transforms.filter(({ coefficients }) => coefficients.length > 0)) {
    forEachPosition(size / 4, size / 4, (dx, dy) => coded.add(`${plane} ${x / 4 + dx} ${y / 4 + dy}`));
  }
  return {
    ...{ format, sharpness, steps, superblocks, transforms },
    blockAt: (x, y) => cells.get(`${x >> 3} ${y >> 3}`),
    isCoded: (plane, x, y) => coded.has(`${plane} ${x >> 2} ${y >> 2}`),
  };
}

/** A square inter block that stays in place, and is skipped unless `fields` say otherwise. */
export function stillBlock(x, y, side, fields) {
  const motion = { references: [0], filter: 0, vectors: Array(4).fill([[0, 0]]) };
  return { x, y, width: side, height: side, transformSize: side, skip: true, segment: 0, ...motion, ...fields };
}
