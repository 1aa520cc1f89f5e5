import { describe, expect, it } from 'vitest';
import { startQdrant } from '../stand-ins/qdrant.ts';
import { built, fromFile } from '../support/components.ts';

describe('a vector connection on Golem', () => {
  it('comes back after a crash, without a request, and keeps its key out of the log', async () => {
    const [usual, other] = [await startQdrant(), await startQdrant()];
    const component = await fromFile(await built('vector-qdrant', 'golem-1.2'), usual.env, { golem: {} });
    await component.connection.connect(other.url, { tag: 'api-key', val: other.key });
    await component.golem('restart');
    expect(other.requests).toHaveLength(1);
    await component.collections.upsertCollection('films', undefined, 2, 'cosine');
    expect(await component.connection.getConnectionStatus()).toMatchObject({
      connected: true,
      endpoint: `${other.url}/`,
      connectionId: 'qdrant-1',
    });
    expect(usual.requests).toEqual([]);

    const { log } = await component.golem('report');
    const ours = log
      .map((entry) => JSON.stringify(entry, (_, value) => (typeof value === 'bigint' ? 0 : value)))
      .filter((entry) => entry.includes('golem:vector/connection::connect'));
    expect(ours).not.toEqual([]);
    expect(ours.join()).not.toContain(other.key);

    await component.connection.disconnect();
    await component.golem('restart');
    expect(await component.collections.collectionExists('films')).toBe(false);
  });
});
