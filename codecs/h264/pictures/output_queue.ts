import { MAX_STORED_FRAMES } from "../headers/sps.ts";

/** Holds decoded frames back until they are due in output order. */
export class OutputQueue {
  #waiting: { id: number; order: number }[] = [];
  #lastOrder = -Infinity;
  /** Grows when a stream reorders more than it declared, so that it goes wrong only once. */
  #extraDepth = 0;

  get ids(): number[] {
    return this.#waiting.map(({ id }) => id);
  }

  /** Adds a frame and returns those that are due. */
  add(id: number, order: number, reorderDepth: number): number[] {
    if (order < this.#lastOrder) this.#extraDepth++;
    this.#waiting.push({ id, order });
    this.#waiting.sort((a, b) => a.order - b.order);
    const depth = Math.min(MAX_STORED_FRAMES, reorderDepth + this.#extraDepth);
    const due = this.#waiting.splice(0, Math.max(0, this.#waiting.length - depth));
    this.#lastOrder = due.at(-1)?.order ?? this.#lastOrder;
    return due.map(({ id }) => id);
  }

  /** Gives out every frame, as when order counts start again. */
  drain(): number[] {
    const { ids } = this;
    this.#waiting = [];
    this.#lastOrder = -Infinity;
    return ids;
  }
}
