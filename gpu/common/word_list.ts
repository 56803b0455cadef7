const FIRST_CAPACITY = 1024;

/** A growing array of words that keeps its memory when emptied. Fresh pages for every picture cost more than filling them. */
export class WordList {
  /** Replaced when the list grows. Words from `length` on are arbitrary. */
  words: Int32Array = new Int32Array(FIRST_CAPACITY);
  length = 0;

  /** Adds `count` arbitrary words, and returns the index of the first. */
  extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.words.length) {
      const grown = new Int32Array(2 * this.length);
      grown.set(this.words.subarray(0, start));
      this.words = grown;
    }
    return start;
  }

  push(word: number): void {
    const at = this.extend(1);
    this.words[at] = word;
  }

  /** Returns the index of the first word added. */
  append(words: ArrayLike<number>): number {
    const start = this.extend(words.length);
    this.words.set(words, start);
    return start;
  }

  /** Valid until the list changes. */
  view(): Int32Array {
    return this.words.subarray(0, this.length);
  }
}
