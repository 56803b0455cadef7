import type { Codec, Kernels } from "../../codecs/common/codec.ts";
import { SCRATCH_BYTES } from "../../codecs/common/kernels/descriptors.ts";
import { loadKernels, reserve } from "../../runtime/kernel_modules.ts";
import { MAY_BLOCK, nextTurn, SHARES_MEMORY, startThread, type Thread } from "../../runtime/threads.ts";
import type { Arrival } from "./arrival.ts";
import * as b from "./board.ts";
import { Heap } from "./heap.ts";
import { Runner, type ThreadSetup } from "./runner.ts";
import { TaskPoster, type TaskSpec } from "./task_poster.ts";

/** The longest that the calling thread works without letting the event loop run, by whether the thread is ours. */
const TURN_MS = { owned: 20, borrowed: 2 };

/** A codec's kernels, their memory and the threads that run them. */
export class Machine {
  readonly heap: Heap = new Heap();
  readonly runner: Runner;
  readonly tasks: TaskPoster;
  readonly #board = new Int32Array(reserve(() => new (SHARES_MEMORY ? SharedArrayBuffer : ArrayBuffer)(b.BOARD_BYTES)));
  readonly #workers: Thread[] = [];
  readonly #startTime = performance.now();
  #starting: Promise<void> | undefined;
  #failure: Error | undefined;
  #wake = (): void => {};
  #lastTurn = performance.now();
  #workedMs = 0;

  private constructor(
    readonly codec: Codec,
    private readonly module: WebAssembly.Module,
    readonly threads: number,
    private readonly ownsThread: boolean,
  ) {
    this.runner = new Runner(this.#threadSetup());
    this.tasks = new TaskPoster(this.#board, Object.keys(this.kernels));
    this.kernels.buildTables();
  }

  /** @param ownsThread The calling thread counts as one of the `threads`, and may block. */
  static async start(codec: Codec, threads: number, ownsThread: boolean): Promise<Machine> {
    return new Machine(codec, await loadKernels(codec.name), SHARES_MEMORY ? threads : 1, ownsThread && MAY_BLOCK);
  }

  get kernels(): Kernels {
    return this.runner.kernels;
  }

  get startedThreads(): number {
    return this.#starting ? this.threads : 1;
  }

  /** Whether the calling thread has spent more time in kernels than on input, output and waiting for those. */
  get isBottleneck(): boolean {
    return this.#workedMs > (performance.now() - this.#startTime) / 2;
  }

  /** Starts the other threads, once. Work does not wait for them. */
  startWorkers(): void {
    this.#starting ??= this.#startEachWorker().catch((error) => this.#fail(error));
  }

  /** Waits until every worker takes part, which small streams otherwise outrun. */
  async awaitWorkers(): Promise<void> {
    this.startWorkers();
    while (Atomics.load(this.#board, b.WORKERS_STARTED) < this.#workerCount) {
      if (this.#failure) throw this.#failure;
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
  }

  /** Puts a picture's tasks on the board. They get the numbers from `tasks.next` on. */
  post(group: readonly TaskSpec[]): void {
    Atomics.store(this.#board, b.MEMORY_PAGES, this.heap.pages);
    this.tasks.post(group);
  }

  /** Resolves with true when the tasks are over, or with false as soon as `unless` has come. */
  async finish(tasks: readonly number[], unless?: Arrival): Promise<boolean> {
    const turnMs = unless ? 0 : TURN_MS[this.ownsThread ? "owned" : "borrowed"];
    for (let last = tasks.length - 1; last >= 0;) {
      const epoch = Atomics.load(this.#board, b.EPOCH);
      if (this.#failure) throw this.#failure;
      if (this.tasks.isOver(tasks[last])) last--;
      else if (unless?.hasCome) return false;
      else if (!this.ownsThread && Atomics.load(this.#board, b.WORKERS_STARTED) > 0) {
        await this.#hearEnd(tasks[last], unless);
      } else {
        const start = performance.now();
        if (!this.runner.step() && this.ownsThread) this.runner.waitForChange(epoch, Math.max(1, turnMs));
        this.#workedMs += performance.now() - start;
        if (start - this.#lastTurn >= turnMs) await this.#takeTurn();
      }
    }
    return true;
  }

  /** Lets a caller's timers run, which a decoder that never has to wait would starve. */
  turnIfDue(): Promise<void> | undefined {
    return !this.ownsThread && performance.now() - this.#lastTurn >= TURN_MS.borrowed ? this.#takeTurn() : undefined;
  }

  /** Copies bytes into the heap. */
  write(address: number, bytes: Uint8Array): void {
    if (this.heap.contains(bytes)) this.kernels.copyRows(address, 0, bytes.byteOffset, 0, bytes.length, 1);
    else this.heap.bytes(address, bytes.length).set(bytes);
  }

  close(): void {
    Atomics.store(this.#board, b.STOPPED, 1);
    b.announce(this.#board);
    for (const worker of this.#workers.splice(0)) worker.stop();
    this.#fail(new Error("the decoder is closed"));
  }

  get #workerCount(): number {
    return this.ownsThread || this.threads === 1 ? this.threads - 1 : this.threads;
  }

  /** Making a worker holds the thread up for about 10 ms, so a caller's timers get a turn before each. */
  async #startEachWorker(): Promise<void> {
    const hear = (failure: string | null): void =>
      failure === null ? this.#wake() : this.#fail(new Error(`a worker thread failed: ${failure}`));
    while (this.#workers.length < this.#workerCount) {
      if (!this.ownsThread) await nextTurn();
      if (this.#failure) return;
      const worker = startThread({ onReply: hear, onFailure: hear });
      this.#workers.push(worker);
      worker.send(this.#threadSetup());
    }
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    this.#wake();
  }

  async #takeTurn(): Promise<void> {
    await nextTurn();
    this.#lastTurn = performance.now();
  }

  /** A message wakes every runtime's event loop, and keeps it alive meanwhile; `Atomics.waitAsync` does not. */
  async #hearEnd(task: number, unless?: Arrival): Promise<void> {
    Atomics.store(this.#board, b.AWAITED_TASK, task + 1);
    if (this.tasks.isOver(task)) return;
    const message = new Promise<void>((resolve) => this.#wake = resolve);
    await (unless ? Promise.race([message, unless.promise]) : message);
  }

  #threadSetup(): ThreadSetup {
    const scratch = this.heap.allocate("scratch", SCRATCH_BYTES).address;
    return { module: this.module, memory: this.heap.memory, board: this.#board, scratch };
  }
}
