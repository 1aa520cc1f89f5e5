import type { Metadata, VectorData } from 'golem:vector/types@1.0.0';
import { checkMetadata } from '../../shared/vector/data/metadata.ts';
import { checkCollectionName, checkId, checkNamespace } from '../../shared/vector/data/names.ts';
import { finiteNorm } from '../../shared/vector/data/vectors.ts';
import { VECTOR_ERRORS } from '../../shared/vector/errors.ts';
import { checkLimit } from '../../shared/vector/limits.ts';
import { check, listOf, name } from '../common/arguments.ts';
import { naming, type Rule, ruleFor } from '../common/refusals.ts';
import { metadataIn } from './metadata.ts';
import { toVectorData } from './vectors.ts';

export const rule: Rule = ruleFor(VECTOR_ERRORS);

function nameUnder(own: (text: string) => unknown): (given: unknown, argument: string) => string {
  return (given, argument) => {
    const text = check(name, given, argument);
    rule(argument, () => own(text));
    return text;
  };
}

export const collectionNameIn = nameUnder(checkCollectionName);
export const namespaceIn = nameUnder(checkNamespace);
export const idIn = nameUnder(checkId);

export function idsIn(given: unknown, argument: string): string[] {
  const ids = check(listOf(name), given, argument);
  for (const [at, id] of ids.entries()) rule(`${argument}[${at}]`, () => checkId(id));
  return ids;
}

export function checkFinite(vector: VectorData, argument: string): VectorData {
  if (vector.tag === 'dense') rule(argument, () => finiteNorm(vector.val));
  return vector;
}

export function vectorIn(given: unknown, argument: string): VectorData {
  return checkFinite(toVectorData(given, argument), argument);
}

export function checkHitLimit(limit = 0, argument = 'options.limit'): void {
  rule(argument, () => checkLimit('hits', limit));
}

/** For metadata that the whole call depends on. */
export function checkOwnMetadata(metadata: Metadata | undefined, argument: string): void {
  rule(argument, () => checkMetadata(metadata));
}

/** The `metadata` option of a collection or a namespace. */
export function metadataOptionIn(given: unknown): Metadata | undefined {
  const metadata = metadataIn(given, 'options.metadata');
  checkOwnMetadata(metadata, 'options.metadata');
  return metadata;
}

// A filter is left to the provider, since its parser would bring a regex engine into the user's component.
const OPENINGS = {
  'the filter ': 'options.filter',
  'the condition ': 'options.filter',
  'the field ': 'options.filter',
  'the limit on filter-': 'options.filter',
  'the limit on regex-': 'options.filter',
  'the cursor ': 'options.cursor',
};

/** `vector` is the argument that holds the call's vector, or the text that it was made from. */
export function namingArguments(vector?: string): (thrown: unknown) => never {
  return naming({
    byOpening: OPENINGS,
    byCode: { 'invalid-vector': vector, 'dimension-mismatch': vector },
  });
}
