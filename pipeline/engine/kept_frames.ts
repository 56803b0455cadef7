/**
 * Something for each of the few frames that later records may name, by id. It is no `Map`: V8 links each outgrown table
 * of one to the next, so every frame that had ever been in it would stay until a full collection.
 */
export class KeptFrames<T> {
  readonly #ids: number[] = [];
  readonly #values: T[] = [];

  get size(): number {
    return this.#ids.length;
  }

  get(id: number): T | undefined {
    const index = this.#ids.indexOf(id);
    return index < 0 ? undefined : this.#values[index];
  }

  set(id: number, value: T): void {
    if (!this.#ids.includes(id)) this.#ids.push(id);
    this.#values[this.#ids.indexOf(id)] = value;
  }

  /** Returns what it drops. */
  keepOnly(ids: readonly number[]): T[] {
    const dropped: T[] = [];
    for (let index = 0; index < this.#ids.length;) {
      if (ids.includes(this.#ids[index])) index++;
      else {
        this.#ids.splice(index, 1);
        dropped.push(...this.#values.splice(index, 1));
      }
    }
    return dropped;
  }
}
