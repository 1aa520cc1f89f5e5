import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { basename } from 'node:path';
import { text } from 'node:stream/consumers';
import { freePort } from '../server.ts';
import { startProcess, temporaryFolder } from '../tools.ts';
import { parse } from './values.ts';

export class ServerGone extends Error {}

/** The single-binary Golem server, on loopback, with a data folder of its own. */
export async function startGolem(binary) {
  const folder = temporaryFolder();
  const port = await freePort();
  async function start() {
    const ports = ['--router-port', port, '--custom-request-port', await freePort()].map(String);
    const args = ['server', 'run', '--router-addr', '127.0.0.1', ...ports, '--data-dir', `${folder.path}/data`];
    // Not closed with the test that happens to restart it.
    return startProcess(binary, args, {
      port,
      outlivesTest: true,
      cwd: folder.path,
      env: { PATH: process.env.PATH, HOME: folder.path },
    });
  }
  let running = await start();

  /** Not `fetch`, which gives up before a large component has been compiled. */
  async function api(path, body, headers = { 'content-type': 'application/json' }) {
    const { status, reply } = await new Promise((resolve, reject) => {
      const options = { method: body ? 'POST' : 'GET', headers, agent: false };
      request(`http://127.0.0.1:${port}/v1${path}`, options, (response) => {
        text(response).then((all) => resolve({ status: response.statusCode, reply: all }), reject);
      })
        .on('error', reject)
        .end(body);
    }).catch((thrown) => Promise.reject(new ServerGone(thrown.message)));
    if (status !== 200) throw new Error(`Golem answered ${status} to ${path}: ${reply.slice(0, 2000)}`);
    return parse(reply);
  }

  return {
    api,
    async upload(wasm, name = basename(wasm, '.wasm')) {
      const form = new FormData();
      form.set('name', name);
      form.set('component', new Blob([readFileSync(wasm)]));
      const encoded = new Response(form);
      const headers = { 'content-type': encoded.headers.get('content-type') };
      const { versionedComponentId, metadata } = await api(
        '/components',
        Buffer.from(await encoded.arrayBuffer()),
        headers,
      );
      return { id: versionedComponentId.componentId, exports: metadata.exports };
    },
    /** An interrupt does nothing to an idle worker, so only this proves recovery. */
    async killAndRestart() {
      await running.close('SIGKILL');
      running = await start();
    },
    async close() {
      await running.close('SIGKILL');
      folder.close();
    },
  };
}
