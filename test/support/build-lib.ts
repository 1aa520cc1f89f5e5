import { buildLib } from '../../scripts/package/lib.ts';

let built;

/** Some tests run the command and the library as they are installed. */
export default async function buildLibOnce() {
  built ??= buildLib();
  await built;
}
