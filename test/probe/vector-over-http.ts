import * as collections from 'golem:vector/collections@1.0.0';
import * as connection from 'golem:vector/connection@1.0.0';
import * as namespaces from 'golem:vector/namespaces@1.0.0';
import * as search from 'golem:vector/search@1.0.0';
import * as vectors from 'golem:vector/vectors@1.0.0';
import { fromJson, toJson } from '../../shared/durability/values.ts';

// An HTTP app that makes whichever golem:vector call it is sent, for hosts that can only be reached over HTTP.

const INTERFACES = { collections, connection, namespaces, search, vectors };

async function handle(request) {
  const { on, name, args } = fromJson(await request.json());
  try {
    return Response.json(toJson({ ok: INTERFACES[on][name](...args) }));
  } catch (thrown) {
    return Response.json(toJson({ error: thrown.payload ?? { tag: 'app', val: String(thrown) } }));
  }
}

addEventListener('fetch', (event) => event.respondWith(handle(event.request)));
