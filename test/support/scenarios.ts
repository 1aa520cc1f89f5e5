import { componentNames } from '../../scripts/build/catalogue.ts';

/** Every component's scenario file, with its `name`. `PATCHBAY_COMPONENTS` narrows them to a comma-separated list. */
export function everyComponent() {
  const names = process.env.PATCHBAY_COMPONENTS?.split(',') ?? componentNames();
  return Promise.all(names.map(async (name) => ({ name, ...(await import(`../scenarios/${name}.ts`)) })));
}

/** Those that talk to their backend over HTTP. */
export async function httpComponents() {
  return (await everyComponent()).filter(({ name }) => !['vector-pgvector', 'vector-memory'].includes(name));
}

/** The credentials in a backend's settings, and the secret parts of those that are URLs or JSON. */
export function secretsIn(env, names) {
  return names.flatMap((name) => {
    const value = env[name] ?? '';
    if (URL.canParse(value) && value.includes('://')) return decodeURIComponent(new URL(value).password) || [];
    if (!value.startsWith('{')) return value || [];
    const { private_key, client_secret, refresh_token } = JSON.parse(value);
    return [private_key?.split('\n')[2], client_secret, refresh_token].filter(Boolean);
  });
}
