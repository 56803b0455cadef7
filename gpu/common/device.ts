import { messageOf, PelpipeError } from "../../runtime/errors.ts";
import { type AdapterSummary, bestAdapter, summarize } from "./adapter.ts";
import { Pipelines } from "./pipelines.ts";

const ERROR_FILTERS = ["validation", "out-of-memory", "internal"] as const;
/** A lost device fails a readback before it says that it is lost. */
const LOSS_NOTICE_MS = 100;

let shared: Promise<Gpu> | undefined;
const adopted = new WeakMap<GPUDevice, Gpu>();

/** A device with its compiled shaders. Turns every way in which WebGPU can fail into a `PelpipeError`. */
export class Gpu {
  readonly pipelines: Pipelines;
  #loss: PelpipeError | undefined;
  readonly #waiters = new Set<(error: PelpipeError) => void>();

  constructor(readonly device: GPUDevice, readonly adapter: AdapterSummary) {
    this.pipelines = new Pipelines(device);
    device.lost.then(({ message, reason }) => {
      this.#loss = gpuError("the GPU device was lost", message || reason);
      for (const reject of this.#waiters) reject(this.#loss);
    });
  }

  /** The process's one device, so that shaders are compiled once however many streams are decoded. */
  static async shared(): Promise<Gpu> {
    const known = await shared?.catch(() => undefined);
    if (known && !known.#loss) return known;
    return await (shared = Gpu.open());
  }

  /** A caller's device, with its own limits. */
  static of(device: GPUDevice): Gpu {
    if (!adopted.has(device)) {
      const { adapterInfo: info = { device: "", description: "" }, features, limits } = device;
      adopted.set(device, new Gpu(device, summarize({ info, features, limits } as GPUAdapter)));
    }
    return adopted.get(device)!;
  }

  static async open(): Promise<Gpu> {
    const adapter = await bestAdapter();
    const summary = summarize(adapter);
    try {
      const device = await adapter.requestDevice({
        requiredFeatures: summary.timestamps ? ["timestamp-query"] : [],
        // Only buffer sizes go past the default limits, and asking costs nothing until a picture needs them.
        requiredLimits: {
          maxStorageBufferBindingSize: adapter.limits.maxStorageBufferBindingSize,
          maxBufferSize: adapter.limits.maxBufferSize,
        },
      });
      return new Gpu(device, summary);
    } catch (cause) {
      throw gpuError(`${summary.name} cannot be opened`, cause);
    }
  }

  /** Refuses a buffer that shaders cannot use. `what` is the subject of the message. */
  checkBindingSize(bytes: number, what: string): void {
    const { maxBindingBytes, name } = this.adapter;
    if (bytes <= maxBindingBytes) return;
    const [needed, limit] = [Math.ceil(bytes / 2 ** 20), Math.floor(maxBindingBytes / 2 ** 20)];
    throw new PelpipeError("limit", `${what} would take ${needed} MiB, and ${name} allows ${limit} MiB a buffer`);
  }

  /**
   * Makes WebGPU calls, and resolves with their result only if none of them failed. `calls` must make them all before
   * it returns. WebGPU itself skips a faulty command in silence, which would leave a wrong picture.
   */
  async checked<T>(calls: () => T | Promise<T>): Promise<T> {
    if (this.#loss) throw this.#loss;
    for (const filter of ERROR_FILTERS) this.device.pushErrorScope(filter);
    const result = new Promise<T>((resolve) => resolve(calls()));
    const scopes = Promise.all(ERROR_FILTERS.map(() => this.device.popErrorScope()));
    const [outcome, errors] = await this.#unlessLost(Promise.allSettled([result, scopes]));
    if (this.#loss) throw this.#loss;
    if (outcome.status === "rejected" && outcome.reason instanceof PelpipeError) throw outcome.reason;
    const error = errors.status === "rejected" ? errors.reason : errors.value.find((error) => error);
    if (error) throw gpuError("the GPU refused a command", error.message);
    if (outcome.status === "fulfilled") return outcome.value;
    await this.#unlessLost(new Promise((resolve) => setTimeout(resolve, LOSS_NOTICE_MS)));
    throw gpuError("the GPU failed", outcome.reason);
  }

  /** Not a race with `device.lost`, which would keep every result alive until then. */
  #unlessLost<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#waiters.add(reject);
      promise.then(resolve, reject).finally(() => this.#waiters.delete(reject));
    });
  }
}

export function gpuError(what: string, cause: unknown): PelpipeError {
  return new PelpipeError("gpu", `${what}: ${messageOf(cause).trim().replace(/\s+/g, " ")}`, { cause });
}
