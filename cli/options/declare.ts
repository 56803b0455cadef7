/** Helps commands to declare themselves to commander. */

import { Option } from "commander";
import { type OptionName, SHARED_OPTIONS } from "./shared.ts";

export function sharedOption(name: OptionName): Option {
  const { flags, help, choices, parse, conflicts } = SHARED_OPTIONS[name];
  const option = new Option(flags, help);
  if (choices) option.choices(choices);
  if (parse) option.argParser(parse);
  return conflicts ? option.conflicts(conflicts) : option;
}

/** For `command.addHelpText("after", ...)`. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
