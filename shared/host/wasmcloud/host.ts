import { passThroughJournal } from '../pass-through-journal.ts';
import type { Host } from '../port.ts';
import { wasiHost } from '../wasi/wasi-host.ts';

export const host: Host = wasiHost('wasmcloud', passThroughJournal);
