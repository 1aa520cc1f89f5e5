import type { HostName } from './catalogue.ts';

// wit/host/golem is Golem 1.2's. These edits turn it into that of each later version.

type Edit = readonly [from: string, to: string];

const SINCE_1_3: readonly Edit[] = [
  ['write-remote-batched(option<oplog-index>),', '$& write-remote-transaction(option<oplog-index>),'],
  [
    'record wit-type { nodes: list<wit-type-node> }',
    `record named-wit-type-node { name: option<string>, owner: option<string>, %type: wit-type-node }
  record wit-type { nodes: list<named-wit-type-node> }`,
  ],
];

const EDITS: Partial<Record<HostName, readonly Edit[]>> = {
  'golem-1.3': [...SINCE_1_3, ['api@1.1.6', 'api@1.1.7'], ['durability@1.2.0', 'durability@1.2.1']],
  'golem-1.5': [
    ...SINCE_1_3,
    ['api@1.1.6', 'api@1.5.0'],
    ['durability@1.2.0', 'durability@1.5.0'],
    ['-typed-durable-', '-durable-'],
    ['rdbms@0.0.1', 'rdbms@1.5.0'],
    ['range(range-type),', '$& vector, halfvec, sparsevec,'],
    ['range(range), null,', '$& vector(list<f32>), halfvec(list<f32>), sparsevec(sparse-vec),'],
    ['record db-row ', 'record sparse-vec { dim: s32, indices: list<s32>, values: list<f32> }\n  $&'],
  ],
};

export function forGolemVersion(host: HostName, wit: string): string {
  return (EDITS[host] ?? []).reduce((edited, [from, to]) => edited.replaceAll(from, to), wit);
}
