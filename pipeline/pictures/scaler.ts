/** Changes the size of planes and frames. */

import { CHROMA_SHIFTS, planeSize } from "../../codecs/common/format.ts";
import type { Frame } from "../../codecs/common/frame.ts";
import { bytesOf } from "../../runtime/bytes.ts";
import type { Axis, ScaleMethod } from "./filters.ts";
import type { Samples } from "./orient.ts";
import { rowResampler, Workspace } from "./resampler.ts";

export type Size = readonly [width: number, height: number];

export class Scaler {
  constructor(private readonly method: ScaleMethod) {}

  /** @param cosited By axis: whether the samples lie on the first of the two luma samples that each stands for. */
  plane(samples: Samples, from: Size, to: Size, depth: number, cosited = [false, false]): Samples {
    // Co-sited outputs lie a quarter of their width before their centres, as do the inputs.
    const [across, down] = from.map((count, i): Axis => {
      return { count, length: count, step: 1, origin: cosited[i] ? (1 + count / to[i]) / 4 : 0.5 };
    });
    const space = new Workspace();
    const rowAt = rowResampler(space, { samples, across, down }, to, this.method);
    const scaled = new (depth > 8 ? Uint16Array : Uint8Array)(to[0] * to[1]);
    const rowBytes = to[0] * scaled.BYTES_PER_ELEMENT;
    const rounded = space.allocate(rowBytes);
    const [bytes, row] = [bytesOf(scaled), space.view(rounded, rowBytes)];
    for (let y = 0; y < to[1]; y++) {
      space.kernels.roundRow(rounded, rowAt(y), 2 ** depth - 1, to[0]);
      bytes.set(row, y * rowBytes);
    }
    return scaled;
  }

  frame(frame: Frame, width: number, height: number): Frame {
    const { chroma, bitDepth, presentation: { chromaSiting } } = frame, [shiftX, shiftY] = CHROMA_SHIFTS[chroma];
    const isLeft = shiftX > 0 && (chroma !== "420" || chromaSiting % 2 === 0),
      isTop = shiftY > 0 && chromaSiting >> 1 === 1;
    const planes = frame.planes.map((samples, plane) => {
      const [from, to] = [planeSize(chroma, plane, frame.width, frame.height), planeSize(chroma, plane, width, height)];
      return this.plane(samples, from, to, bitDepth, [plane > 0 && isLeft, plane > 0 && isTop]);
    });
    return { ...frame, width, height, planes };
  }
}
