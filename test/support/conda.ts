import { join } from 'node:path';
import { installed, run } from './tools.ts';

/** An environment with pinned conda-forge packages, such as `nodejs=22.21.1`. Returns its `bin` folder. */
export async function condaPackages(...pinned) {
  const folder = await installed(pinned[0].match(/^[\w-]+/)[0], pinned, async (target) => {
    const create = ['create', '--yes', '--quiet', '--prefix', target, '--override-channels', '-c', 'conda-forge'];
    await run('micromamba', [...create, ...pinned]).catch((error) => {
      if (error.code !== 'ENOENT') throw error;
      throw new Error(`this test installs ${pinned.join(' and ')} with micromamba, which is not on the PATH`);
    });
  });
  return join(folder, 'bin');
}
