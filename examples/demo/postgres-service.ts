import { startEmbeddedPostgres } from './embedded-postgres.ts';
import { offerService } from './service.ts';

await offerService(startEmbeddedPostgres);
