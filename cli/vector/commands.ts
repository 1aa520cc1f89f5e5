import type { DistanceMetric } from 'golem:vector/types@1.0.0';
import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import type { VectorStore } from '../../sdk/load/load.ts';
import { wholeNumber } from '../arguments.ts';
import { contextOf } from '../context.ts';
import { CommandError, EXIT } from '../exit-codes.ts';
import { loadEnvironment } from '../files/env-file.ts';
import { nameOf } from '../files/input.ts';
import { checkWritable } from '../files/output.ts';
import { readText } from '../files/text.ts';
import { shortest, table } from '../terminal/print.ts';
import { withProgress } from '../terminal/progress.ts';
import { copyCollection, type NamespaceCount } from './copy.ts';
import { type ExportJob, exportRecords } from './export.ts';
import { importRecords } from './import.ts';
import { stringifyJson } from './json.ts';
import { METRICS } from './layout.ts';
import { metadataToJson } from './metadata-json.ts';
import { planSearch, type SearchOptions } from './search.ts';
import { dataFolder, EMBEDDED, withStore } from './stores.ts';

const STORES = `qdrant, pinecone, milvus, pgvector, or ${EMBEDDED}: pgvector in the folder .patchbay`;
const MOST_REFUSALS_SHOWN = 20;

interface StoreOption {
  readonly store: string;
}

export function addVectorCommands(program: Command): void {
  const vector = program.command('vector').description('import, export, search and copy collections');
  const onStore = (name: string, description: string): Command =>
    vector
      .command(name)
      .description(description)
      .argument('<collection>')
      .option('-s, --store <name>', STORES, EMBEDDED);

  onStore('import', 'store the records of a JSON Lines file, making the collection if need be')
    .argument('[file]', 'each line like {"id": "a", "vector": [1, 2], "metadata": {}}; - is standard input', '-')
    .option('-n, --namespace <name>', 'for records that name none')
    .addOption(
      new Option('--metric <metric>', "of a new collection; by default the file's, or cosine").choices(METRICS),
    )
    .action(runImport);
  onStore('export', 'write a collection as JSON Lines')
    .option('-o, --output <file>', '- is standard output', '-')
    .option('-n, --namespace <name>', 'only this one')
    .option('--no-header', 'leave out the first line, which describes the collection')
    .action(runExport);
  onStore('search', 'find the nearest records')
    .option('--vector <json>', 'such as [0.1, 0.2]; - reads it from standard input')
    .option('--id <id>', 'those nearest to this record')
    .option('--text <text>', 'embedded through VECTOR_EMBEDDING_ENDPOINT')
    .option('--filter <json>', 'such as {"year": {"$gte": 2022}}')
    .option('-n, --namespace <name>')
    .option('--limit <count>', 'how many', wholeNumber, 10)
    .action(runSearch);
  vector
    .command('copy')
    .description('copy a collection with its namespaces to another store, and check the counts; run it again to resume')
    .argument('<collection>')
    .option('--from <store>', STORES, EMBEDDED)
    .option('--to <store>', 'likewise', EMBEDDED)
    .option('--as <collection>', 'another name at the target')
    .option('--to-env <file>', 'settings for the target alone, as for a second server of the same kind')
    .option('--restart', 'forget where an earlier run stopped')
    .action(runCopy);
}

async function runImport(
  collection: string,
  file: string,
  { store, namespace, metric }: StoreOption & { namespace?: string; metric?: DistanceMetric },
  command: Command,
): Promise<void> {
  const { env, encoding, json, print } = await contextOf(command);
  const job = { collection, file, encoding, namespace, metric };
  const result = await withStore(store, env, (opened) =>
    withProgress('Importing', (progress) => importRecords(opened, job, progress)),
  );
  const { imported, refused } = result;
  const shown = json ? [] : refused.slice(0, MOST_REFUSALS_SHOWN);
  for (const { line, reason } of shown) process.stderr.write(`${nameOf(file)}, line ${line}: ${reason}\n`);
  const more = refused.length > shown.length ? ' (--json lists them all)' : '';
  print(
    result,
    `Imported ${imported} records into ${collection}${refused.length > 0 ? `; refused ${refused.length}${more}` : ''}.`,
  );
  if (refused.length > 0) process.exitCode = EXIT.input;
}

async function runExport(
  collection: string,
  options: StoreOption & Omit<ExportJob, 'collection'>,
  command: Command,
): Promise<void> {
  const { env, print } = await contextOf(command);
  const { output, store } = options;
  checkWritable(output);
  const job = { ...options, collection };
  const exported = await withStore(store, env, (opened) =>
    withProgress('Exporting', (progress) => exportRecords(opened, job, progress)),
  );
  if (output !== '-') print({ output, exported }, `Exported ${exported} records to ${output}.`);
}

async function runSearch(collection: string, options: StoreOption & SearchOptions, command: Command): Promise<void> {
  const { env, json, encoding } = await contextOf(command);
  const vector = options.vector === '-' ? await readText('-', { encoding }) : options.vector;
  const found = await withStore(options.store, env, planSearch(collection, { ...options, vector }));
  const hits = found.map(({ id, score, distance, metadata = [] }) => ({
    id,
    score: shortest(score),
    distance: shortest(distance),
    metadata: metadataToJson(metadata),
  }));
  const rows = hits.map(({ id, score, metadata }) => [score.toFixed(4), id, stringifyJson(metadata)]);
  const text = rows.length > 0 ? table([['SCORE', 'ID', 'METADATA'], ...rows]) : 'Nothing matches.';
  process.stdout.write(`${json ? stringifyJson(hits) : text}\n`);
}

async function runCopy(
  collection: string,
  options: { from: string; to: string; as?: string; toEnv?: string; restart?: boolean },
  command: Command,
): Promise<void> {
  const { env, print } = await contextOf(command);
  const { from, to, as: target = collection, toEnv } = options;
  const sameStore = from === to && toEnv === undefined;
  if (sameStore && target === collection)
    throw new CommandError('the source is the target; give --from, --to, --as or --to-env');
  const targetEnv = toEnv === undefined ? env : await loadEnvironment(toEnv, env);

  async function copy(source: VectorStore, destination: VectorStore): Promise<NamespaceCount[]> {
    const endpoints = [source, destination].map((store) => store.connection.getConnectionStatus().endpoint);
    // The embedded store has another port each time.
    const places = [from, to].map((name, side) => (name === EMBEDDED ? name : [name, endpoints[side]]));
    const job = createHash('sha256')
      .update(JSON.stringify([places, collection, target]))
      .digest('hex');
    const checkpoint = join(dataFolder(env), `copy-${job.slice(0, 16)}.json`);
    if (options.restart) rmSync(checkpoint, { force: true });
    return withProgress('Copying', (progress) =>
      copyCollection({ store: source, collection }, { store: destination, collection: target }, checkpoint, progress),
    );
  }

  const counts = await withStore(from, env, (source) =>
    sameStore ? copy(source, source) : withStore(to, targetEnv, (destination) => copy(source, destination)),
  );
  const rows = counts.map(({ namespace, source, target }) => [
    namespace || '(default)',
    String(source),
    String(target),
  ]);
  print(counts, table([['NAMESPACE', 'SOURCE', 'TARGET'], ...rows]));
}
