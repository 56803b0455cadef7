/** Runs jobs on one thread in a seeded order, any that their declared waits allow. A missing wait changes the bits. */

import { CpuExecutor } from "../pipeline/engine/cpu_executor.ts";
import type { EngineOptions } from "../pipeline/engine/engine.ts";
import type { Executor } from "../pipeline/engine/executor.ts";
import type { Machine } from "../pipeline/engine/machine.ts";
import type { Plan } from "../pipeline/engine/plan.ts";
import type { TaskSpec } from "../pipeline/engine/task_poster.ts";
import { Random } from "./random.ts";

const PICTURES_UNDER_WAY = 6;
/** So many that codecs cut every picture into jobs. */
const CLAIMED_THREADS = 16;

/** Hears each step just before it is tried. */
export type StepWatcher = (machine: Machine, task: TaskSpec) => void;

interface OpenJob {
  task: number;
  job: number;
  spec: TaskSpec;
  /** The highest goes first. */
  rank: number;
}

/** Chance alone seldom lets a later job get far ahead, which is what shows a wait that is too short. */
const RANKINGS: ((random: Random, task: number, job: number) => number)[] = [
  (_, task, job) => task * 10_000 + job,
  (random) => random.fraction(),
  (random, task) => task + 8 * random.fraction(),
  (_, task, job) => job - task * 10_000,
];

function shuffle(machine: Machine, seed: number, watch?: StepWatcher): void {
  const random = new Random(seed), ranking = RANKINGS[seed % RANKINGS.length];
  let open: OpenJob[] = [];
  const post = machine.post.bind(machine);
  machine.startWorkers = (): void => {};
  machine.post = (group): void => {
    const first = machine.tasks.next;
    post(group);
    group.forEach((spec, i) => open.push(...spec.jobs.map((_, job) => ({ task: first + i, job, spec, rank: 0 }))));
  };
  machine.runner.step = (): boolean => {
    open = open.filter(({ task }) => !machine.tasks.isOver(task));
    for (const entry of open) entry.rank = ranking(random, entry.task, entry.job);
    for (const { task, job, spec } of open.sort((a, b) => b.rank - a.rank)) {
      watch?.(machine, spec);
      if (machine.runner.stepInJob(task, job)) return true;
    }
    throw new Error("the declared waits leave no job to run");
  };
}

export function shuffledJobs(seed: number, watch?: StepWatcher): EngineOptions & Pick<Plan, "threads"> {
  return {
    threads: CLAIMED_THREADS,
    awaitWorkers: false,
    createExecutor(machine, plan): Promise<Executor> {
      shuffle(machine, seed, watch);
      const executor = new CpuExecutor(machine, plan);
      return Promise.resolve({
        depth: PICTURES_UNDER_WAY,
        start: (p) => executor.start(p),
        close: () => executor.close(),
      });
    },
  };
}
