import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { patchbay } from '../support/command.ts';
import { built } from '../support/components.ts';
import { temporaryFolder } from '../support/tools.ts';

const LINES = [
  '{"id":"a","vector":[3,4],"metadata":{"year":2021}}',
  '',
  '{"id":"b","vector":[1,0],"metadata":{"at":{"$datetime":"2024-06-01T00:00:00Z"}}}',
  '{"id":"short","vector":[1]}',
  '{"id":"c","namespace":"eu","vector":[0,1]}',
  '{"id":"cut',
];

let folder;
let imported;
const run = (args, input) => patchbay(['vector', ...args], { cwd: folder.path, input });

beforeAll(async () => {
  await built('vector-pgvector');
  folder = temporaryFolder();
  writeFileSync(join(folder.path, 'in.jsonl'), `\ufeff${LINES.join('\r\n')}`, 'utf16le');
  imported = await run(['import', 'docs', 'in.jsonl', '--metric', 'euclidean']);
});
afterAll(() => folder.close());

describe('patchbay vector, with no store named', () => {
  it('imports the good lines, and reports the others by number', () => {
    expect(imported).toMatchObject({ code: 2, stdout: 'Imported 3 records into docs; refused 2.\n' });
    expect(imported.stderr).toMatch(/^in.jsonl, line 4: dimension-mismatch.*\nin.jsonl, line 6: this is not JSON.*\n$/);
  });

  it('searches what an earlier run stored', async () => {
    const filter = '{"$or":[{"year":2021},{"at":{"$lt":{"$datetime":"2024-01-01"}}}]}';
    const { stdout } = await run(['search', 'docs', '--vector', '[0, 0]', '--filter', filter, '--json']);
    expect(JSON.parse(stdout)).toMatchObject([{ id: 'a', distance: 5, metadata: { year: 2021 } }]);
  });

  it('exports a file from which the collection can be made again', async () => {
    await run(['export', 'docs', '-o', 'out.jsonl']);
    const exported = readFileSync(join(folder.path, 'out.jsonl'), 'utf8');
    expect(exported.split('\n').slice(1, -1)).toEqual([LINES[0], LINES[2], LINES[4]]);
    expect((await run(['import', 'again'], exported)).code).toBe(0);
    expect((await run(['export', 'again'])).stdout).toBe(exported);
    expect(exported).toContain('"metric":"euclidean"');
  });
});
