/** Parsers for the values of options. */

import { type Stage, stageWith } from "../../codecs/mod.ts";
import { type Backend, BACKENDS, movableStages } from "../../pipeline/engine/plan.ts";

/** Commander knows a refused value by this code. Its own class for that would load all of it. */
class InvalidArgumentError extends Error {
  readonly code = "commander.invalidArgument";
}

export function integerBetween(min: number, max: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

/** Reads seconds, `mm:ss` or `hh:mm:ss`, each with or without a fraction. */
export function parseTime(text: string): number {
  const seconds = text.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
  if (/^(\d*\.?\d+|\d+(:[0-5]?\d){1,2}(\.\d+)?)$/.test(text) && Number.isFinite(seconds)) return seconds;
  throw new InvalidArgumentError("A time is seconds or hh:mm:ss.sss, such as 90.5 or 1:30.5.");
}

export function oneOf<T extends string>(text: string, allowed: readonly T[], what: string): T {
  if (allowed.includes(text as T)) return text as T;
  throw new InvalidArgumentError(`${what} is one of ${allowed.join(", ")}.`);
}

/** Reads `gpu` or `dit=gpu,predict=cpu`. Later entries win, so `gpu,sao=cpu` works too. */
export function parseBackends(text: string): Partial<Record<Stage, Backend>> {
  return Object.fromEntries(
    text.split(",").flatMap((entry) => {
      const at = entry.indexOf("=");
      const backend = oneOf(entry.slice(at + 1), BACKENDS, "A backend");
      if (at < 0) return movableStages().map((stage) => [stage, backend]);
      if (entry.startsWith(`${stageWith("entropy")}=`) && backend !== "gpu") return [];
      return [[oneOf(entry.slice(0, at), movableStages(), "A stage with a choice of backend"), backend]];
    }),
  );
}
