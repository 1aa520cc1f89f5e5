import * as v from 'valibot';
import { fromBase64 } from '../bytes/encoding.ts';

/** A field of a reply that holds bytes. */
export const base64Bytes = v.pipe(
  v.string(),
  v.rawTransform(({ dataset, addIssue, NEVER }): Uint8Array => {
    try {
      return fromBase64(dataset.value);
    } catch {
      addIssue({ message: 'expected base64' });
      return NEVER;
    }
  }),
);
