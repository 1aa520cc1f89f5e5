import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { remoteExports } from '../handles.ts';
import { camel, fromGolem, stringify, toGolem } from './values.ts';

function functionsOf(component) {
  return component.exports.flatMap(({ name: iface, functions }) =>
    functions.map((fn) => {
      const [, resource, name] = /^(?:\[method\](.+)\.)?(.+)$/.exec(fn.name);
      const owner = resource ? fn.parameters[0].typ.resource_id : camel(/\/(.+?)(@|$)/.exec(iface)[1]);
      return { ...fn, owner, name: camel(name), path: `${iface}.{${resource ? `${resource}.` : ''}${name}}` };
    }),
  );
}

/**
 * A worker on a real Golem, shaped like the component's exports. Each call goes through `around(send, recovered)`.
 * Sending it twice is one invocation, provided that the first is not running: `recovered()` waits for that.
 */
export async function startWorker(golem, component, env, around = (send) => send()) {
  const name = randomUUID();
  const base = `/components/${component.id}/workers`;
  await golem.api(base, JSON.stringify({ name, args: [], env }));
  const functions = functionsOf(component);
  const owners = new Map();

  // Golem numbers a resource afresh in each interface that uses it; its methods are under the first such number.
  function methodsOf(resourceId) {
    const own = functions.filter(({ owner }) => owner === resourceId);
    return (own.length > 0 ? own : functions.filter(({ owner }) => owner === 0)).map((fn) => fn.name);
  }

  async function deliver({ on, name: called, args }) {
    const isMethod = owners.has(on);
    const fn = functions.find((known) => known.name === called && known.owner === (isMethod ? owners.get(on) : on));
    const values = isMethod ? [{ $handle: on }, ...args] : args;
    const params = fn.parameters.map(({ typ }, index) => ({ typ, value: toGolem(typ, values[index]) }));
    const headers = { 'content-type': 'application/json', 'idempotency-key': randomUUID() };
    const url = `${base}/${name}/invoke-and-await?function=${encodeURIComponent(fn.path)}`;
    const { result } = await around(() => golem.api(url, stringify({ params }), headers), recovered);
    const [json] = result.value;
    const typ = fn.results[0]?.typ;
    if (typ?.type === 'Result' && 'err' in json) return { error: fromGolem(typ.err, json.err) };
    const okType = typ?.type === 'Result' ? typ.ok : typ;
    const ok = fromGolem(okType, typ?.type === 'Result' ? json.ok : json, methodsOf);
    if (ok?.$handle)
      owners.set(ok.$handle, functions.some(({ owner }) => owner === okType.resource_id) ? okType.resource_id : 0);
    return { ok };
  }

  async function oplog() {
    const entries = [];
    for (let from = 1, last = 1; from <= last; ) {
      const page = await golem.api(`${base}/${name}/oplog?from=${from}&count=200`);
      entries.push(...page.entries.map(({ entry }) => entry));
      [from, last] = [from + 200, page.lastIndex];
    }
    return entries;
  }

  async function recovered() {
    const isRunning = (entries) =>
      entries.findLast(({ type }) => type.startsWith('ExportedFunction'))?.type === 'ExportedFunctionInvoked';
    while (isRunning(await oplog())) await sleep(100);
  }

  return remoteExports(deliver)({ oplog });
}
