import { MEDIA_TYPES } from '../../audio/probe.ts';
import type { FormFile } from '../../http/multipart.ts';
import type { Recording } from '../provider.ts';

/** Servers go by the name's extension and the type, so both follow the bytes. */
export function formFile({ container, parts }: Recording): FormFile {
  return { filename: `audio.${container}`, type: MEDIA_TYPES[container], bytes: parts };
}
