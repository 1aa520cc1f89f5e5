import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'yaml';
import { ROOT } from '../../scripts/build/catalogue.ts';

/** Vendors' specs and real recorded replies, which are not ours to ship. */
export const VENDOR_DIR = resolve(ROOT, process.env.PATCHBAY_VENDOR_DIR ?? '../shared/vendor');
export const hasVendorData = existsSync(VENDOR_DIR);

const parsed = new Map();

export function vendorFile(path) {
  if (!parsed.has(path)) {
    const text = readFileSync(join(VENDOR_DIR, path), 'utf8');
    parsed.set(path, path.endsWith('.json') ? JSON.parse(text) : parse(text));
  }
  return parsed.get(path);
}
