/** A worker thread: takes steps from the job board until it is stopped. */

import { serve } from "../../runtime/threads.ts";
import { announce, EPOCH, STOPPED, WORKERS_STARTED } from "./board.ts";
import { Runner, type ThreadSetup } from "./runner.ts";

/** Its messages are the cause of a failure, or null when the awaited task is over. */
serve<ThreadSetup, string | null>((setup, reply) => {
  const { board } = setup;
  try {
    const runner = new Runner(setup, () => reply(null));
    Atomics.add(board, WORKERS_STARTED, 1);
    for (;;) {
      const epoch = Atomics.load(board, EPOCH);
      if (Atomics.load(board, STOPPED) !== 0) return;
      if (!runner.step()) runner.waitForChange(epoch, Infinity);
    }
  } catch (error) {
    reply(String(error));
    announce(board);
  }
});
