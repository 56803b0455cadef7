/** What Node 20 and older browsers lack. Bundles use these in place of the globals, which they leave alone. */

function withResolvers<T>(): PromiseWithResolvers<T> {
  const resolvers = {} as PromiseWithResolvers<T>;
  resolvers.promise = new Promise((resolve, reject) => Object.assign(resolvers, { resolve, reject }));
  return resolvers;
}

async function fromAsync<T, U>(items: AsyncIterable<T>, map?: (item: T, index: number) => U): Promise<unknown[]> {
  const all: unknown[] = [];
  for await (const item of items) all.push(map ? await map(item, all.length) : item);
  return all;
}

function groupBy<K, T>(items: Iterable<T>, keyOf: (item: T, index: number) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const [index, item] of [...items].entries()) {
    const key = keyOf(item, index);
    groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return groups;
}

export { fromAsync as "Array.fromAsync", groupBy as "Map.groupBy", withResolvers as "Promise.withResolvers" };
