/** A promise of more input, which can be asked whether it has settled. */
export class Arrival {
  hasCome = false;
  readonly promise: Promise<void>;

  constructor(input: Promise<unknown>) {
    const note = (): void => void (this.hasCome = true);
    this.promise = input.then(note, note);
  }
}
