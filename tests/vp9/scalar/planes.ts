import { Plane } from "../../hevc/scalar/planes.ts";

export { clip3, forEachPosition } from "../../hevc/scalar/planes.ts";

export const round2 = (value, bits) => Math.floor((value + 2 ** bits / 2) / 2 ** bits);

/** subsampling_x and subsampling_y of a plane. */
export function shiftsOf({ chroma }, plane) {
  return plane === 0 ? [0, 0] : { 420: [1, 1], 422: [1, 0], 440: [0, 1], 444: [0, 0] }[chroma];
}

/** Planes whose samples are `sampleAt(x, y, plane)`. */
export function planesOf(format, sampleAt = () => 0) {
  return [0, 1, 2].map((index) => {
    const [shiftX, shiftY] = shiftsOf(format, index), width = format.width >> shiftX;
    const plane = new Plane(width, format.height >> shiftY, format.lumaDepth);
    plane.samples.forEach((_, at) =>
      plane.set(at % width, Math.floor(at / width), sampleAt(at % width, Math.floor(at / width), index))
    );
    return plane;
  });
}
