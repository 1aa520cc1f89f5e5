import { PatchbayError } from '../common/error.ts';
import type { CallOptions } from '../common/types.ts';
import { applyLayout, pagesOf, readLayout, type TypedStore } from './layout.ts';

export interface Side {
  readonly store: TypedStore;
  readonly collection: string;
}

export interface NamespaceCount {
  readonly namespace: string;
  readonly source: number;
  readonly target: number;
}

/** For a namespace that was begun: how many records are across, and where to go on unless it is finished. */
export interface Position {
  readonly name: string;
  readonly copied: number;
  readonly next?: string | undefined;
}

export interface Checkpoint {
  read(): Position[];
  write(positions: readonly Position[]): Promise<void>;
  remove(): void;
}

export interface CopyOptions extends CallOptions {
  readonly checkpoint: Checkpoint;
  onResume(done: number, total: number): void;
  onProgress(done: number, total: number): void;
}

/** Notes its place after each page, so that running it again goes on from there. Upserts are safe to repeat. */
export async function copyCollection(
  from: Side,
  to: Side,
  { checkpoint, signal, onResume, onProgress }: CopyOptions,
): Promise<NamespaceCount[]> {
  const [source, target] = [from.store.collection(from.collection), to.store.collection(to.collection)];
  const options = { signal };
  const layout = await readLayout(source, options);
  const total = layout.namespaces.reduce((sum, { count }) => sum + count, 0);
  const earlier = (await to.store.hasCollection(to.collection, options)) ? checkpoint.read() : [];
  const positions = new Map(earlier.map((position) => [position.name, position]));
  const copied = (): number => [...positions.values()].reduce((sum, position) => sum + position.copied, 0);
  if (earlier.length > 0) onResume(copied(), total);
  await applyLayout(to.store, to.collection, layout, options);

  for (const { name } of layout.namespaces) {
    const begun = positions.get(name);
    if (begun && begun.next === undefined) continue;
    for await (const { records, cursor } of pagesOf(source.namespace(name), options, begun?.next)) {
      await target
        .namespace(name)
        .upsert(
          records.map((record) => ({ vector: [], ...record })),
          options,
        )
        .catch(namingTheRecord);
      positions.set(name, { name, next: cursor, copied: (positions.get(name)?.copied ?? 0) + records.length });
      await checkpoint.write([...positions.values()]);
      onProgress(copied(), total);
    }
  }

  const counts: NamespaceCount[] = [];
  for (const { name } of layout.namespaces) {
    counts.push({
      namespace: name,
      source: await source.namespace(name).count(options),
      target: await target.namespace(name).count(options),
    });
  }
  checkpoint.remove();
  return counts;
}

function namingTheRecord(thrown: unknown): never {
  const [first] = (thrown instanceof PatchbayError && thrown.failures) || [];
  if (!first) throw thrown;
  throw new PatchbayError(first.code, `the target refused the record ${JSON.stringify(first.id)}: ${first.message}`, {
    cause: thrown,
  });
}
