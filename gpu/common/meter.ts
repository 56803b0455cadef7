/** One line of the accounts: a part of a stage, or of the cost of getting work to the GPU and back. */
export interface Account {
  /** A stage's name, or `transfer`. */
  readonly stage: string;
  readonly phase: string;
  readonly backend: "cpu" | "gpu";
  dispatches: number;
  /** Undefined if it was not timed. */
  milliseconds?: number;
}

/** Counts what a run asks of the GPU. */
export class Meter {
  /** Decoded, whether or not they are shown. */
  frames = 0;
  bytesUp = 0;
  bytesDown = 0;
  /** Times that the host needed results from the GPU. */
  waits = 0;
  readonly #accounts = new Map<string, Account>();

  /**
   * @param timed Whether to time each account too, which runs one thing at a time.
   * @param tickMilliseconds The unit of the GPU's timestamps; without it only the CPU's work is timed.
   */
  constructor(readonly timed: boolean = false, readonly tickMilliseconds?: number) {}

  /** In order of first use. */
  get accounts(): Account[] {
    return [...this.#accounts.values()];
  }

  account(stage: Account["stage"], phase: string, backend: Account["backend"]): Account {
    const key = `${stage}/${phase}/${backend}`;
    let account = this.#accounts.get(key);
    if (!account) this.#accounts.set(key, account = { stage, phase, backend, dispatches: 0 });
    return account;
  }
}

export function addTime(account: Account, milliseconds: number): void {
  account.milliseconds = (account.milliseconds ?? 0) + milliseconds;
}
