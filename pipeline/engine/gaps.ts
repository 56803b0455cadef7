/** A stretch of addresses. */
export interface Span {
  address: number;
  bytes: number;
}

/** Free stretches of the heap that belong to no pool. */
export class Gaps {
  #gaps: Span[] = [];

  /** Neighbours become one. */
  add(spans: readonly Span[]): void {
    const sorted = [...this.#gaps, ...spans].sort((a, b) => a.address - b.address);
    this.#gaps = [];
    for (const { address, bytes } of sorted) {
      const last = this.#gaps.at(-1);
      if (last && last.address + last.bytes === address) last.bytes += bytes;
      else this.#gaps.push({ address, bytes });
    }
  }

  /** The address of that many bytes from the first gap that has them. */
  take(bytes: number): number | undefined {
    const gap = this.#gaps.find((gap) => gap.bytes >= bytes);
    if (!gap) return undefined;
    gap.bytes -= bytes;
    return (gap.address += bytes) - bytes;
  }
}
