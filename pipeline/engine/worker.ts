/** A worker thread: runs bands from the job board until it is stopped. */

import { announce, EPOCH, STOPPED, WORKERS_STARTED } from "./board.ts";
import { Runner, type ThreadSetup } from "./runner.ts";

interface WorkerScope {
  onmessage(event: MessageEvent<ThreadSetup>): void;
  postMessage(failure: string): void;
}

const scope = self as unknown as WorkerScope;

scope.onmessage = ({ data: setup }: MessageEvent<ThreadSetup>): void => {
  const { board } = setup;
  try {
    const runner = new Runner(setup);
    Atomics.add(board, WORKERS_STARTED, 1);
    for (;;) {
      const epoch = Atomics.load(board, EPOCH);
      if (Atomics.load(board, STOPPED) !== 0) return;
      runner.stepOrWait(Infinity, epoch);
    }
  } catch (error) {
    scope.postMessage(String(error));
    announce(board);
  }
};
