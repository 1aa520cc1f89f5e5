import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { listen } from './local-server.ts';
import { offerService } from './service.ts';

// Deepgram's `listen` route, with PocketSphinx as the recogniser.

const SCRIPT = fileURLToPath(new URL('recognise.py', import.meta.url));

await offerService(() => listen(async (_url, wav) => execFileSync('python3', [SCRIPT], { input: wav })));
