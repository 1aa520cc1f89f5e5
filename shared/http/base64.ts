import * as v from 'valibot';

/** A field of a reply that holds bytes. */
export const base64Bytes = v.pipe(
  v.string(),
  v.rawTransform(({ dataset, addIssue, NEVER }): Uint8Array => {
    try {
      return Uint8Array.fromBase64(dataset.value);
    } catch {
      addIssue({ message: 'expected base64' });
      return NEVER;
    }
  }),
);
