import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import * as v from 'valibot';
import type { Checkpoint } from '../../sdk/records/copy.ts';
import { CommandError } from '../exit-codes.ts';
import { writeOutput } from '../files/output.ts';

const stored = v.object({
  format: v.literal(1),
  namespaces: v.array(v.object({ name: v.string(), copied: v.number(), next: v.optional(v.string()) })),
});

export function checkpointFile(path: string): Checkpoint {
  return {
    read() {
      try {
        return existsSync(path) ? v.parse(stored, JSON.parse(readFileSync(path, 'utf8'))).namespaces : [];
      } catch {
        throw new CommandError(`the checkpoint ${path} cannot be read; add --restart to begin again`);
      }
    },
    write(namespaces) {
      mkdirSync(dirname(path), { recursive: true });
      return writeOutput(path, [JSON.stringify({ format: 1, namespaces })]);
    },
    remove: () => rmSync(path, { force: true }),
  };
}
