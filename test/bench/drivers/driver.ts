import { now } from 'wasi:clocks/monotonic-clock@0.2.12';
import { host } from '#host';
import { fromUtf8, utf8 } from '../../../shared/bytes/bytes.ts';
import { fromJson, toJson } from '../../../shared/durability/values.ts';
import { readAll } from '../../../shared/http/reply.ts';
import { plainCaller } from '../../support/handles.ts';

// An app that asks the benchmark which call to make next, makes it on the provider that it is composed with, and says
// how long that took. The time includes passing the arguments and the result between the two components.

function ask(url, report) {
  const body = [utf8(JSON.stringify(report))];
  return host.run(async () => {
    const reply = await host.http({ method: 'POST', url: new URL(url), headers: {}, body, timeoutMs: 3_600_000 });
    return fromJson(JSON.parse(fromUtf8(await readAll(reply).finally(reply.close))));
  });
}

export function driverOf(interfaces) {
  return {
    async run(url) {
      let timing;
      const make = plainCaller(interfaces, (call) => {
        const start = now();
        try {
          return call();
        } finally {
          timing = { ms: Number(now() - start) / 1e6, endedAt: host.clock.now() };
        }
      });
      let call;
      for (let job = await ask(url, {}); !job.stop; ) {
        call = job.call ?? call;
        // Of a repeated call's audio and vectors, only the sizes go back.
        const outcome = toJson(make(call), job.call ? undefined : (bytes) => bytes.length);
        job = await ask(url, { ...timing, outcome });
      }
    },
  };
}
