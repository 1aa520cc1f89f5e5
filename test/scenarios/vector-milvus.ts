import { startMilvus } from '../stand-ins/milvus.ts';

export { ping, scenarios } from '../support/vector/scenarios.ts';

export const start = () => startMilvus();
export const paid = /\/entities\/(upsert|delete)/;
export const secrets = ['MILVUS_TOKEN'];
