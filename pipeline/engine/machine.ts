import { setImmediate } from "node:timers";
import type { Codec, Kernels } from "../../codecs/common/codec.ts";
import { SCRATCH_BYTES } from "../../codecs/common/kernels/descriptors.ts";
import { readAsset } from "../../runtime/assets.ts";
import { startWorker } from "../../runtime/host.ts";
import * as b from "./board.ts";
import { Heap } from "./heap.ts";
import { Runner, type ThreadSetup } from "./runner.ts";

/** The longest that the main thread works or waits without letting the event loop run. */
const EVENT_LOOP_INTERVAL_MS = 20;

/** Work on one picture. Frames and the picture are addresses of descriptors. */
export interface TaskSpec {
  picture: number;
  bands: number;
  frameRowsPerBand: number;
  isField: boolean;
  /** Given if the picture is to be parsed: the tasks whose parsing it follows. */
  parseAfter?: { task: number; whole: boolean }[];
  dit?: boolean;
  /** Given if the picture is to be predicted: the tasks that write its reference frames. */
  predictAfter?: number[];
  /** Where prediction and the filters below work. */
  frame?: number;
  /** Given if the frame is to be deblocked: an index of `Codec.filters`. */
  deblock?: number;
  sao?: boolean;
  /** A second frame that is to get the prediction with the stream's own filters applied. */
  loop?: { frame: number; filter: number };
}

const modules = new Map<string, WebAssembly.Module>();

/** A codec's kernels, their memory and the threads that run them. */
export class Machine {
  readonly heap: Heap = new Heap();
  readonly kernels: Kernels;
  readonly #board = b.createBoard();
  readonly #module: WebAssembly.Module;
  readonly #runner: Runner;
  readonly #workers: Worker[] = [];
  #nextTask = 0;
  #oldestTask = 0;
  #failure: Error | undefined;
  #lastPause = performance.now();
  readonly #startTime = performance.now();
  #workedMs = 0;

  constructor(readonly codec: Codec, private readonly threads: number) {
    this.#module = modules.get(codec.name) ?? new WebAssembly.Module(readAsset(`build/${codec.name}.wasm`));
    modules.set(codec.name, this.#module);
    this.#runner = new Runner(this.#threadSetup());
    this.kernels = this.#runner.kernels;
    this.kernels.buildTables();
  }

  get startedThreads(): number {
    return 1 + this.#workers.length;
  }

  /** Whether the main thread has spent more time in kernels than on input, output and waiting for those. */
  get isBottleneck(): boolean {
    return this.#workedMs > (performance.now() - this.#startTime) / 2;
  }

  /** Starts the other threads, once. Work does not wait for them. */
  startWorkers(): void {
    while (this.#workers.length < this.threads - 1) {
      const worker = startWorker();
      worker.onmessage = ({ data }: MessageEvent<string>): void => this.#fail(data);
      worker.onerror = (event: ErrorEvent): void => {
        event.preventDefault();
        this.#fail(event.message);
      };
      worker.postMessage(this.#threadSetup());
      this.#workers.push(worker);
    }
  }

  /** Waits until every worker takes part, which small streams otherwise outrun. */
  async awaitWorkers(): Promise<void> {
    this.startWorkers();
    while (Atomics.load(this.#board, b.WORKERS_STARTED) < this.#workers.length) {
      if (this.#failure) throw this.#failure;
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
  }

  /** Puts work on the board and returns its number. */
  post(spec: TaskSpec): number {
    const board = this.#board;
    while (this.#oldestTask < this.#nextTask && this.isDone(this.#oldestTask)) this.#oldestTask++;
    if (this.#nextTask - this.#oldestTask >= b.MAX_TASKS) throw new Error("the job board is full");
    const number = this.#nextTask++;
    const task = b.taskAt(number);
    const predicts = spec.predictAfter !== undefined;
    const deblocks = spec.deblock !== undefined;
    const jobs = [spec.parseAfter, spec.dit || predicts, spec.loop || deblocks || spec.sao].map(Boolean);
    const sources = (spec.parseAfter ?? []).filter((source) => !this.isDone(source.task));
    const writers = [...new Set(spec.predictAfter)].filter((writer) => !this.isDone(writer));

    Atomics.store(board, task + b.NUMBER, number);
    Atomics.store(board, task + b.FINAL_ROWS, 0);
    Atomics.store(board, task + b.BANDS, spec.bands);
    board[task + b.ROWS_NEEDED] = b.UNKNOWN_ROWS;
    board[task + b.PICTURE] = spec.picture;
    board[task + b.STEPS] = (spec.dit ? b.RUNS_DIT : 0) | (predicts ? b.RUNS_PREDICT : 0) |
      (deblocks ? b.RUNS_DEBLOCK : 0) | (spec.sao ? b.RUNS_SAO : 0);
    board[task + b.FRAME] = spec.frame ?? 0;
    board[task + b.FILTER_INDEX] = spec.deblock ?? 0;
    board[task + b.LOOP_FRAME] = spec.loop?.frame ?? 0;
    board[task + b.LOOP_FILTER_INDEX] = spec.loop?.filter ?? 0;
    board[task + b.FILTER_LOOKAHEAD] = this.codec.filterLookahead;
    board[task + b.FILTER_MARGIN] = this.codec.filterMargin * (spec.isField ? 2 : 1);
    board[task + b.FRAME_ROWS_PER_BAND] = spec.frameRowsPerBand;
    board[task + b.SOURCE_COUNT] = sources.length;
    board.set(sources.map((source) => 2 * source.task + Number(source.whole)), task + b.SOURCES);
    board[task + b.WRITER_COUNT] = writers.length;
    board.set(writers, task + b.WRITERS);
    jobs.forEach((present, job) => Atomics.store(board, task + b.PROGRESS + job, present ? 0 : spec.bands));
    Atomics.store(board, b.MEMORY_PAGES, this.heap.pages);
    jobs.forEach((present, job) => Atomics.store(board, task + b.LOCKS + job, present ? 0 : 1));
    Atomics.store(board, b.OLDEST_TASK, this.#oldestTask);
    Atomics.store(board, b.NEXT_TASK, this.#nextTask);
    b.announce(board);
    return number;
  }

  isDone(task: number): boolean {
    if (task < this.#oldestTask) return true;
    const at = b.taskAt(task);
    for (let job = b.JOB_COUNT - 1; job >= 0; job--) {
      if (Atomics.load(this.#board, at + b.PROGRESS + job) < this.#board[at + b.BANDS]) return false;
    }
    return true;
  }

  /** Works alongside the other threads until a task is done. */
  async finish(task: number): Promise<void> {
    for (;;) {
      const epoch = Atomics.load(this.#board, b.EPOCH);
      if (this.isDone(task)) return;
      if (this.#failure) throw this.#failure;
      const start = performance.now();
      this.#runner.stepOrWait(EVENT_LOOP_INTERVAL_MS, epoch);
      this.#workedMs += performance.now() - start;
      if (start - this.#lastPause < EVENT_LOOP_INTERVAL_MS) continue;
      await new Promise((resolve) => setImmediate(resolve));
      this.#lastPause = performance.now();
    }
  }

  /** Copies bytes into the heap. */
  write(address: number, bytes: Uint8Array): void {
    if (this.heap.contains(bytes)) this.kernels.copyRows(address, 0, bytes.byteOffset, 0, bytes.length, 1);
    else this.heap.bytes(address, bytes.length).set(bytes);
  }

  close(): void {
    Atomics.store(this.#board, b.STOPPED, 1);
    b.announce(this.#board);
    for (const worker of this.#workers.splice(0)) worker.terminate();
  }

  #threadSetup(): ThreadSetup {
    const scratch = this.heap.allocate("scratch", SCRATCH_BYTES).address;
    return { module: this.#module, memory: this.heap.memory, board: this.#board, scratch };
  }

  #fail(cause: string): void {
    this.#failure ??= new Error(`a worker thread failed: ${cause}`);
  }
}
