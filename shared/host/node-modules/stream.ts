import { EventEmitter } from 'node:events';

export class Duplex extends EventEmitter {
  readonly writable = true;
}
