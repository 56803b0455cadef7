export const clip3 = (low, high, value) => Math.max(low, Math.min(high, value));

/** One plane of a picture. Reading outside it gives the nearest sample. */
export class Plane {
  constructor(readonly width, readonly height, readonly depth, readonly samples = new Int32Array(width * height)) {}

  at(x, y) {
    return this.samples[clip3(0, this.height - 1, y) * this.width + clip3(0, this.width - 1, x)];
  }

  set(x, y, value) {
    this.samples[y * this.width + x] = clip3(0, (1 << this.depth) - 1, value);
  }

  copy() {
    return new Plane(this.width, this.height, this.depth, this.samples.slice());
  }
}

export function subsampling(format, plane) {
  return plane === 0 || format.chroma === "444" ? [1, 1] : format.chroma === "422" ? [2, 1] : [2, 2];
}

export function emptyPlanes(format) {
  return (format.chroma === "400" ? [0] : [0, 1, 2]).map((plane) => {
    const [across, down] = subsampling(format, plane);
    return new Plane(format.width / across, format.height / down, plane ? format.chromaDepth : format.lumaDepth);
  });
}

export function forEachPosition(width, height, visit) {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) visit(x, y);
  }
}
