/** Construction of a slice's reference picture lists (8.2.4). */

import { STRUCTURE_FRAME } from "../../common/kernels/descriptors.ts";
import type { SliceHeader } from "../headers/slice_header.ts";
import { SLICE_TYPE_B } from "../layout/syntax.ts";
import { BOTH_FIELDS, type Frame, oppositeField, type Reference } from "./frame.ts";
import { currentPictureNumber, frameNumWrap, type ReferenceFrames } from "./reference_frames.ts";

/** An entry is undefined where the stream has no picture for it. */
export type ReferenceList = (Reference | undefined)[];

type Term = "shortTerm" | "longTerm";

function samePicture(a: Reference | undefined, b: Reference | undefined): boolean {
  return a?.frame === b?.frame && a?.structure === b?.structure;
}

/** The marked pictures of ordered frames. Fields alternate in parity, starting with the current one (8.2.4.2.5). */
function picturesOf(frames: Frame[], term: Term, structure: number): Reference[] {
  if (structure === STRUCTURE_FRAME) {
    return frames.filter((frame) => frame[term] === BOTH_FIELDS).map((frame) => ({ frame, structure }));
  }
  const [same, opposite] = [structure, oppositeField(structure)].map((structure) =>
    frames.filter((frame) => frame[term] & structure).map((frame) => ({ frame, structure }))
  );
  const pictures: Reference[] = [];
  for (let i = 0; i < frames.length; i++) pictures.push(...same.slice(i, i + 1), ...opposite.slice(i, i + 1));
  return pictures;
}

function initialLists(frames: Frame[], header: SliceHeader, order: number): Reference[][] {
  const { structure, frameNum, pps } = header;
  const longTermFrames = frames.filter((frame) => frame.longTerm).sort((a, b) => a.longTermIndex - b.longTermIndex);
  const longTerm = picturesOf(longTermFrames, "longTerm", structure);
  const listFrom = (shortTerm: Frame[]): Reference[] => [...picturesOf(shortTerm, "shortTerm", structure), ...longTerm];
  const shortTerm = frames.filter((frame) => frame.shortTerm);
  if (header.type !== SLICE_TYPE_B) {
    return [
      listFrom(shortTerm.sort((a, b) => frameNumWrap(b, frameNum, pps.sps) - frameNumWrap(a, frameNum, pps.sps))),
    ];
  }
  // Only the fields that are marked count towards the order of a frame (8.2.4.2.4).
  const orderOf = (frame: Frame): number => frame.order(frame.shortTerm % BOTH_FIELDS);
  const ordered = shortTerm.filter((frame) => frame.id !== undefined || pps.sps.orderCoding.type !== 0)
    .sort((a, b) => orderOf(a) - orderOf(b));
  const before = ordered.filter((frame) => orderOf(frame) <= order).reverse();
  const after = ordered.filter((frame) => orderOf(frame) > order);
  const [list0, list1] = [listFrom([...before, ...after]), listFrom([...after, ...before])];
  if (list1.length > 1 && list1.every((entry, index) => samePicture(entry, list0[index]))) {
    [list1[0], list1[1]] = [list1[1], list1[0]];
  }
  return [list0, list1];
}

/** @param order PicOrderCnt of the current picture. */
export function buildLists(stored: ReferenceFrames, header: SliceHeader, order: number): ReferenceList[] {
  if (header.listLengths.length === 0) return [];
  const current = currentPictureNumber(header);
  const range = 2 ** header.pps.sps.frameNumBits * (header.structure === STRUCTURE_FRAME ? 1 : 2);
  return initialLists(stored.frames, header, order).map((initial, index) => {
    const length = header.listLengths[index];
    const moved: ReferenceList = [];
    let rest = initial.slice(0, length);
    let number = current;
    for (const { kind, value } of header.listChanges[index]) {
      if (kind !== 2) number = (number + (kind === 0 ? -1 : 1) * (value + 1)) & (range - 1);
      const picture = kind === 2
        ? stored.find("longTerm", value, header)
        : stored.find("shortTerm", number > current ? number - range : number, header);
      moved.push(picture);
      rest = rest.filter((entry) => !samePicture(entry, picture)).slice(0, length - moved.length);
    }
    return Array.from({ length }, (_, at) => at < moved.length ? moved[at] : rest[at - moved.length]);
  });
}
