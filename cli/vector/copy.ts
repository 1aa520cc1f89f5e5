import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import * as v from 'valibot';
import { ComponentError } from '../../sdk/load/component-error.ts';
import type { VectorStore } from '../../sdk/load/load.ts';
import { CommandError, EXIT } from '../exit-codes.ts';
import { writeOutput } from '../files/output.ts';
import type { Progress } from '../terminal/progress.ts';
import { applyLayout, pagesOf, readLayout } from './layout.ts';

export interface Side {
  readonly store: VectorStore;
  readonly collection: string;
}

export interface NamespaceCount {
  readonly namespace: string;
  readonly source: number;
  readonly target: number;
}

/** For each namespace that was begun: how many records are across, and where to go on unless it is finished. */
const checkpointShape = v.object({
  format: v.literal(1),
  namespaces: v.array(v.object({ name: v.string(), copied: v.number(), next: v.optional(v.string()) })),
});
type Position = v.InferOutput<typeof checkpointShape>['namespaces'][number];

function readCheckpoint(path: string): Position[] {
  try {
    return existsSync(path) ? v.parse(checkpointShape, JSON.parse(readFileSync(path, 'utf8'))).namespaces : [];
  } catch {
    throw new CommandError(`the checkpoint ${path} cannot be read; add --restart to begin again`);
  }
}

/** Notes its place after each page, so that running it again goes on from there. Upserts are safe to repeat. */
export async function copyCollection(
  from: Side,
  to: Side,
  checkpoint: string,
  progress: Progress,
): Promise<NamespaceCount[]> {
  const layout = readLayout(from.store, from.collection);
  const total = layout.namespaces.reduce((sum, { count }) => sum + count, 0);
  const earlier = to.store.collections.collectionExists(to.collection) ? readCheckpoint(checkpoint) : [];
  const positions = new Map(earlier.map((position) => [position.name, position]));
  const copied = (): number => [...positions.values()].reduce((sum, position) => sum + position.copied, 0);
  if (earlier.length > 0) progress.say(`Resuming after ${copied()} of ${total} records.`);
  applyLayout(to.store, to.collection, layout);
  mkdirSync(dirname(checkpoint), { recursive: true });

  for (const { name } of layout.namespaces) {
    const begun = positions.get(name);
    if (begun && begun.next === undefined) continue;
    for (const { records, next } of pagesOf(from.store, from.collection, name, begun?.next)) {
      const [refusal] = to.store.vectors.upsertVectors(to.collection, records, name).errors;
      if (refusal) {
        const [index, { tag, val }] = refusal;
        throw new ComponentError(tag, `the target refused the record ${JSON.stringify(records[index]?.id)}: ${val}`);
      }
      positions.set(name, { name, next, copied: (positions.get(name)?.copied ?? 0) + records.length });
      await writeOutput(checkpoint, [JSON.stringify({ format: 1, namespaces: [...positions.values()] })]);
      progress.update(copied(), total);
    }
  }

  const count = ({ store, collection }: Side, name: string): number =>
    Number(store.vectors.countVectors(collection, undefined, name));
  const counts = layout.namespaces.map(({ name }) => ({
    namespace: name,
    source: count(from, name),
    target: count(to, name),
  }));
  rmSync(checkpoint, { force: true });
  const uneven = counts.find(({ source, target }) => source !== target);
  if (!uneven) return counts;
  const where = uneven.namespace ? `the namespace ${JSON.stringify(uneven.namespace)}` : 'the default namespace';
  const cause = 'the target held other records before, or the source changed during the copy';
  throw new CommandError(
    `${where} has ${uneven.source} records at the source and ${uneven.target} at the target: ${cause}`,
    EXIT.failed,
  );
}
