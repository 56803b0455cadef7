/**
 * A `TransformStream` whose work is an async generator. A plain one must take all that a chunk turns into at once,
 * and one chunk can be a whole film; here nothing is made before it is asked for.
 */
export class GeneratorStream<In, Out> extends TransformStream<In, Out> {
  readonly #output: ReadableStream<Out>;

  constructor(transform: (input: AsyncIterable<In>) => AsyncGenerator<Out>) {
    super();
    const reader = (super.readable as ReadableStream<unknown> as ReadableStream<In>).getReader();
    const outputs = transform(readAll(reader));
    const stopInput = (reason?: unknown): Promise<void> => reader.cancel(reason).catch(() => {});
    let isCancelled = false;
    this.#output = new ReadableStream<Out>({
      async pull(controller: ReadableStreamDefaultController<Out>): Promise<void> {
        try {
          const { done, value } = await outputs.next();
          if (isCancelled) return;
          if (!done) return controller.enqueue(value);
          controller.close();
          await stopInput();
        } catch (error) {
          await stopInput(error);
          throw error;
        }
      },
      async cancel(reason: unknown): Promise<void> {
        isCancelled = true;
        // First, so that a generator that waits for input wakes up.
        await stopInput(reason);
        await outputs.return(undefined);
      },
    }, { highWaterMark: 0 });
  }

  override get readable(): ReadableStream<Out> {
    return this.#output;
  }
}

async function* readAll<T>(reader: ReadableStreamDefaultReader<T>): AsyncGenerator<T> {
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
}
