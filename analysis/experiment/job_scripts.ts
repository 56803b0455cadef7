/** Jobs as text for other schedulers: shell commands, one a line, and a Slurm array script. */

import { PelpipeError } from "../../runtime/errors.ts";

/** Slurm's default MaxArraySize allows indices up to 1000. */
const MAX_ARRAY_TASKS = 1000;

/** For POSIX shells. */
export function shellQuote(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function commandLine(words: readonly string[]): string {
  const broken = words.find((word) => /[\r\n]/.test(word));
  if (broken) {
    throw new PelpipeError("usage", `a job must fit on one line, and ${JSON.stringify(broken)} has a line break`);
  }
  return words.map(shellQuote).join(" ");
}

export function shellJobs(commands: readonly string[][]): string {
  return commands.map((words) => `${commandLine(words)}\n`).join("");
}

/** Task n runs job n, and further jobs in turn if there are more jobs than an array has room for. */
export function slurmScript(commands: readonly string[][]): string {
  const tasks = Math.max(1, Math.min(commands.length, MAX_ARRAY_TASKS));
  return [
    "#!/bin/sh",
    "#SBATCH --job-name=pelpipe",
    `#SBATCH --array=0-${tasks - 1}`,
    "#SBATCH --cpus-per-task=1",
    // One log for the array, where Slurm would leave a file for each task, most of them empty.
    "#SBATCH --output=slurm-%A.out",
    "#SBATCH --open-mode=append",
    "",
    'job=${SLURM_ARRAY_TASK_ID:?"submit this script with sbatch"}',
    "status=0",
    `while [ "$job" -lt ${commands.length} ]; do`,
    '  case "$job" in',
    ...commands.map((words, job) => `    ${job}) ${commandLine(words)} ;;`),
    "  esac || status=1",
    `  job=$((job + ${tasks}))`,
    "done",
    'exit "$status"',
    "",
  ].join("\n");
}
