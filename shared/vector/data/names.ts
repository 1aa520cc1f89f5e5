import { utf8 } from '../../bytes/bytes.ts';
import { invalid } from '../errors.ts';
import { checkLimit, LIMITS } from '../limits.ts';

/** Any collection's, also one that another tool made. A new one's name has a narrower rule. */
export function checkCollectionName(name: string): void {
  if (name === '' || name.length > 255) throw invalid('a collection name has 1 to 255 characters');
}

export function checkNamespace(namespace: string): void {
  checkLimit('namespace-length', utf8(namespace).length);
}

export function checkId(id: string): string {
  if (id === '') throw invalid('an id cannot be empty');
  if (3 * id.length > LIMITS['id-length'][0]) checkLimit('id-length', utf8(id).length);
  return id;
}
