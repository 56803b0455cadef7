/** Checks the shape of records that come from outside. Control data is checked by each codec's `validate` kernel. */

import { MISSING_FRAME, type PictureHeader } from "../../codecs/common/codec.ts";
import { CHROMA_SHIFTS, type PictureFormat, type Presentation } from "../../codecs/common/format.ts";
import { MAX_REFERENCES } from "../../codecs/common/kernels/descriptors.ts";
import { checkPictureSize } from "../../codecs/common/limits.ts";
import { CODECS, placeOf } from "../../codecs/mod.ts";
import { damaged } from "../../runtime/errors.ts";
import { stageOrderProblem } from "../engine/plan.ts";
import type { PipeRecord, StreamRecord } from "../engine/records.ts";

const MAX_ID = Number.MAX_SAFE_INTEGER;

function expect(condition: unknown, field: string): void {
  if (!condition) throw damaged(`a record has an invalid ${field}`);
}

function isInteger(value: unknown, min: number, max: number, multiple = 1): boolean {
  return typeof value === "number" && value >= min && value <= max && value % multiple === 0;
}

function isListOf(value: unknown, isItem: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every(isItem);
}

function isOneOf(value: unknown, ...allowed: unknown[]): boolean {
  return allowed.includes(value);
}

function isFraction(value: unknown): boolean {
  return isListOf(value, (term) => isInteger(term, 1, MAX_ID)) && (value as number[]).length === 2;
}

function checkFormat(format: PictureFormat, isField: boolean): void {
  expect(isInteger(format?.width, 8, MAX_ID, 8) && isInteger(format.height, 8, MAX_ID, isField ? 16 : 8), "size");
  checkPictureSize(format.width, format.height);
  expect(isOneOf(format.chroma, ...Object.keys(CHROMA_SHIFTS)), "chroma format");
  expect(isInteger(format.lumaDepth, 8, 16) && isInteger(format.chromaDepth, 8, 16), "bit depth");
  const { left, top, width, height } = format.crop ?? {};
  expect(isInteger(left, 0, format.width) && isInteger(width, 1, format.width - left), "crop");
  expect(isInteger(top, 0, format.height) && isInteger(height, 1, format.height - top), "crop");
}

function checkPresentation(presentation: Presentation): void {
  expect(typeof presentation?.fullRange === "boolean", "presentation");
  const { matrix, primaries, transfer, chromaSiting, frameRate, sampleAspect, firstField } = presentation;
  expect([matrix, primaries, transfer, chromaSiting].every((code) => isInteger(code, 0, 255)), "colour description");
  expect([frameRate, sampleAspect].every((value) => value === undefined || isFraction(value)), "rate or aspect");
  expect(isOneOf(firstField, undefined, "top", "bottom"), "field order");
  const { crop = { left: 0, top: 0, right: 0, bottom: 0 }, rotation, mirror } = presentation;
  expect([crop?.left, crop?.top, crop?.right, crop?.bottom].every((side) => isInteger(side, 0, 2 ** 32)), "crop");
  expect(isOneOf(rotation, undefined, 90, 180, 270) && isOneOf(mirror, undefined, "horizontal", "vertical"), "turn");
}

function checkHeader(header: PictureHeader): void {
  expect(isInteger(header?.id, 0, MAX_ID), "picture id");
  expect(isOneOf(header.field, undefined, "top", "bottom"), "field");
  checkFormat(header.format, header.field !== undefined);
  if (header.resized !== undefined) checkFormat(header.resized, false);
  checkPresentation(header.presentation);
  expect(isInteger(header.bandHeight, 8, 1024, 8), "band height");
  expect(isListOf(header.references, (id) => isInteger(id, MISSING_FRAME, MAX_ID)), "reference list");
  expect(header.references.length <= MAX_REFERENCES && typeof header.isReference === "boolean", "reference list");
  expect([header.loopFilter, header.damage].every((text) => isOneOf(typeof text, "undefined", "string")), "text");
  const { info, hash } = header;
  expect(isOneOf(info?.type, "I", "P", "B") && [info.order, info.bytes, info.qp].every(Number.isInteger), "info");
  expect(typeof info.key === "boolean" && typeof info.profile === "string", "info");
  if (hash === undefined) return;
  expect(isOneOf(hash?.type, "md5", "crc", "checksum") && isListOf(hash.planes, (p) => typeof p === "string"), "hash");
}

function areStagesInOrder({ codec, stages }: StreamRecord): boolean {
  const entry = CODECS.find(({ name }) => name === codec) ?? { stages: [] };
  return isListOf(stages, (stage) => placeOf(stage as string) >= 0) && stages.length > 0 &&
    stages.every((stage, i) => stageOrderProblem(entry, stages.slice(0, i), stage) === undefined);
}

function isTime(value: unknown): boolean {
  return isListOf(value, Number.isFinite) && (value as number[]).length === 2;
}

export function checkRecord(value: unknown): PipeRecord {
  const record = value as PipeRecord;
  switch (record?.type) {
    case "stream":
      expect(typeof record.codec === "string", "codec");
      expect(areStagesInOrder(record), "list of stages");
      expect(isOneOf(record.keepSections, undefined, true, false), "keepSections");
      break;
    case "picture":
      checkHeader(record.header);
      expect(record.sections && Object.values(record.sections).every((s) => s instanceof Uint8Array), "section");
      break;
    case "display":
      expect([record.show, record.keep].every((ids) => isListOf(ids, (id) => isInteger(id, 0, MAX_ID))), "frame list");
      expect(record.times === undefined || isListOf(record.times, isTime), "list of times");
      break;
    case "notice":
      expect(typeof record.message === "string" && typeof record.damage === "boolean", "notice");
      break;
    default:
      expect(false, "type");
  }
  return record;
}
