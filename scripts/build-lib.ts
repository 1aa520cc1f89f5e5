import { buildLib } from './package/lib.ts';

await buildLib();
