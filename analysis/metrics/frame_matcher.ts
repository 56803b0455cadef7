/** Brings two frames to one shape where that is fair, and says what it did. */

import { describeShape, type Frame } from "../../codecs/common/frame.ts";
import { withDepth } from "../../pipeline/pictures/depth.ts";
import { Scaler } from "../../pipeline/pictures/scaler.ts";
import { PelpipeError } from "../../runtime/errors.ts";

export interface Names {
  reference: string;
  test: string;
}

export class FrameMatcher {
  #scaler: Scaler | undefined;

  constructor(
    private readonly names: Names,
    private readonly mayScale: boolean,
    private readonly notice: (text: string) => void,
  ) {}

  match(reference: Frame, test: Frame, index: number): [reference: Frame, test: Frame] {
    const { names } = this, { width, height } = reference;
    const sizesDiffer = width !== test.width || height !== test.height;
    const differing = [
      ...sizesDiffer && !this.mayScale ? ["size"] : [],
      ...reference.chroma !== test.chroma ? ["chroma format"] : [],
    ];
    if (differing.length > 0) {
      throw new PelpipeError(
        "check",
        `frame ${index} differs in ${differing.join(" and ")}: ${describeShape(reference)} in ${names.reference}, ` +
          `${describeShape(test)} in ${names.test}${`${differing}` === "size" ? "; --scale resizes the second" : ""}`,
      );
    }
    if (reference.presentation.fullRange !== test.presentation.fullRange) {
      const [full, other] = test.presentation.fullRange ? [names.test, names.reference] : [names.reference, names.test];
      this.notice(`warning: ${full} is marked as full range and ${other} is not; samples are compared as they are`);
    }
    const depth = Math.max(reference.bitDepth, test.bitDepth);
    [reference, test] = [this.#deepen(reference, names.reference, depth), this.#deepen(test, names.test, depth)];
    if (!sizesDiffer) return [reference, test];
    this.notice(`${names.test} is scaled from ${test.width}x${test.height} to ${width}x${height}`);
    return [reference, (this.#scaler ??= new Scaler("lanczos")).frame(test, width, height)];
  }

  #deepen(frame: Frame, name: string, depth: number): Frame {
    if (frame.bitDepth < depth) this.notice(`${name} is shifted up from ${frame.bitDepth} to ${depth} bits`);
    return withDepth(frame, depth);
  }
}
