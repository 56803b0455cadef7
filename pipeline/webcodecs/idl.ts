/** The conversions that Web IDL makes of arguments. */

import type { BufferSource } from "./types.ts";

export function bufferBytes(source: BufferSource, name: string): Uint8Array {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (/ArrayBuffer\]$/.test(Object.prototype.toString.call(source))) return new Uint8Array(source);
  throw new TypeError(`${name} must be an ArrayBuffer or a view of one`);
}

/** [EnforceRange] */
export function wholeNumber(value: unknown, name: string, min = 0, max = 2 ** 32 - 1): number {
  const number = Math.trunc(Number(value)) + 0;
  if (number >= min && number <= max) return number;
  throw new TypeError(`${name} must be a number from ${min} to ${max}`);
}

/** A timestamp, and a duration or null. */
export function timesOf({ timestamp, duration }: { timestamp: number; duration?: number }): [number, number | null] {
  const max = Number.MAX_SAFE_INTEGER;
  return [
    wholeNumber(timestamp, "timestamp", -max, max),
    duration === undefined ? null : wholeNumber(duration, "duration", 0, max),
  ];
}

/** Bytes that nobody else can change: a copy, or the same memory if its buffer is among those given up. */
export function takeBytes(source: BufferSource, transfer: ArrayBuffer[] = []): Uint8Array {
  const bytes = bufferBytes(source, "data");
  const kept = transfer.includes(bytes.buffer as ArrayBuffer) ? bytes : bytes.slice();
  if (transfer.length === 0) return kept;
  if (new Set(transfer).size < transfer.length) {
    throw new DOMException("a buffer is transferred twice", "DataCloneError");
  }
  return structuredClone(kept, { transfer });
}

/** To the nearest quarter turn, from 0 to 270. */
export function parseRotation(degrees = 0): number {
  return (Math.round(degrees / 90) % 4 + 4) % 4 * 90;
}
