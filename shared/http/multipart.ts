import { utf8 } from '../bytes/bytes.ts';

export interface FormFile {
  readonly filename: string;
  readonly type: string;
  /** Parts are sent one after another, with no copy. */
  readonly bytes: Uint8Array | readonly Uint8Array[];
}

/** A name may repeat; an `undefined` value is left out. */
export type Form = readonly (readonly [name: string, value: string | FormFile | undefined])[];

/** The boundary must be random, so that no content can hold it. */
export function encodeMultipart(form: Form, boundary: string): Uint8Array[] {
  const parts = form.flatMap(([name, value]) => {
    if (value === undefined) return [];
    const head = `--${boundary}\r\nContent-Disposition: form-data; name="${quoted(name)}"`;
    if (typeof value === 'string') return [utf8(`${head}\r\n\r\n${value}\r\n`)];
    const fileHead = `${head}; filename="${quoted(value.filename)}"\r\nContent-Type: ${quoted(value.type)}\r\n\r\n`;
    return [utf8(fileHead), ...[value.bytes].flat(), utf8('\r\n')];
  });
  return [...parts, utf8(`--${boundary}--\r\n`)];
}

function quoted(text: string): string {
  return text.replace(/["\\\r\n]/g, encodeURIComponent);
}
