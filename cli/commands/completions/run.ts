/** Completion scripts, written from the command table so that they cannot fall behind it. */

import type { Command, Option } from "commander";
import { OVERLAY_NAMES } from "../../../analysis/inspect/overlay_names.ts";
import { BACKENDS } from "../../../pipeline/engine/plan.ts";

/** For options that take lists, and so have no fixed choices. */
const SUGGESTIONS: Readonly<Record<string, readonly string[]>> = { "--backend": BACKENDS, "--overlay": OVERLAY_NAMES };

function choicesOf(option: Option): string {
  return (option.argChoices ?? SUGGESTIONS[option.long!] ?? []).join(" ");
}

function optionsOf(command: Command): Option[] {
  return command.createHelp().visibleOptions(command);
}

/** Branches of a `case` on "command:previous word:current word", which set `offers`. */
function caseBranches(program: Command): string {
  const branch = (pattern: string, words: string): string => `    ${pattern}) offers="${words}" ;;`;
  const flags = (command: Command): string => optionsOf(command).map((option) => option.long).join(" ");
  const names = program.commands.map((command) => command.name()).join(" ");
  return [
    branch(":*:-*", flags(program)),
    branch(":*|help:*", `${names} help`),
    ...program.commands.flatMap((command) => [
      ...optionsOf(command).filter(choicesOf).map((option) =>
        branch(`${command.name()}:${option.long}:*`, choicesOf(option))
      ),
      branch(`${command.name()}:*:-*`, flags(command)),
      ...command.registeredArguments.flatMap(({ argChoices }) =>
        argChoices ? [branch(`${command.name()}:*`, argChoices.join(" "))] : []
      ),
    ]),
  ].join("\n");
}

export function bash(program: Command): string {
  return `_pelpipe() {
  local command= offers= current=\${COMP_WORDS[COMP_CWORD]}
  ((COMP_CWORD > 1)) && command=\${COMP_WORDS[1]}
  case "$command:\${COMP_WORDS[COMP_CWORD - 1]}:$current" in
${caseBranches(program)}
  esac
  COMPREPLY=($(compgen -W "$offers" -- "$current"))
}
complete -o default -F _pelpipe pelpipe
`;
}

export function zsh(program: Command): string {
  return `_pelpipe() {
  local command= offers=
  ((CURRENT > 2)) && command=\${words[2]}
  case "\${command}:\${words[CURRENT - 1]}:\${words[CURRENT]}" in
${caseBranches(program)}
  esac
  if [[ -n $offers ]]; then compadd -- \${=offers}; else _files; fi
}
compdef _pelpipe pelpipe
`;
}

export function fish(program: Command): string {
  const quote = (text: string): string => `'${text.replace(/[\\']/g, "\\$&")}'`;
  return program.commands.flatMap((command) => {
    const within = `-n '__fish_seen_subcommand_from ${command.name()}'`;
    return [
      `-n __fish_use_subcommand -f -a ${command.name()} -d ${quote(command.summary())}`,
      ...command.registeredArguments.flatMap(({ argChoices }) =>
        argChoices ? [`${within} -f -a ${quote(argChoices.join(" "))}`] : []
      ),
      ...optionsOf(command).map((option) => {
        const value = choicesOf(option) ? ` -x -a ${quote(choicesOf(option))}` : option.required ? " -r" : "";
        return `${within} -l ${option.long!.slice(2)}${value} -d ${quote(option.description)}`;
      }),
    ];
  }).map((line) => `complete -c pelpipe ${line}\n`).join("");
}
