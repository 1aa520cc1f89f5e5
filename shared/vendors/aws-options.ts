import { NormalizedSchema } from '@smithy/core/schema';
import type { StaticStructureSchema } from '@smithy/types';
import { badOption, isPlainObject, type ProviderOptions, withOptions } from '../config/provider-options.ts';

/** The SDK drops whatever a command's schema has no place for, so that is refused here. */
export function inputWithOptions<Input extends object>(
  ours: Input,
  options: ProviderOptions,
  schema: StaticStructureSchema,
): Input {
  check(options, NormalizedSchema.of(schema), []);
  return withOptions(ours, options);
}

function check(value: unknown, schema: NormalizedSchema, path: readonly string[]): void {
  const mustBe = (kind: string): Error => badOption(path.join('.'), `must be ${kind}`);
  if (schema.isListSchema()) {
    if (!Array.isArray(value)) throw mustBe('a list');
    for (const [index, item] of value.entries()) check(item, schema.getValueSchema(), [...path, String(index)]);
  } else if (schema.isMapSchema()) {
    if (!isPlainObject(value)) throw mustBe('an object');
    for (const [name, item] of Object.entries(value)) check(item, schema.getValueSchema(), [...path, name]);
  } else if (schema.isStructSchema()) {
    if (!isPlainObject(value)) throw mustBe('an object');
    checkMembers(value, schema, path);
  } else {
    const type = schema.isBooleanSchema() ? 'boolean' : schema.isNumericSchema() ? 'number' : 'string';
    if (typeof value !== type) throw mustBe(`a ${type}`);
  }
}

function checkMembers(value: ProviderOptions, schema: NormalizedSchema, path: readonly string[]): void {
  const members = new Map(schema.structIterator());
  for (const [name, item] of Object.entries(value)) {
    const member = members.get(name);
    if (!member) {
      const known = [...members.keys()].sort().join(', ');
      throw badOption([...path, name].join('.'), `is not one that this AWS request takes; it has ${known}`);
    }
    // A null takes away what we would have sent.
    if (item !== null && item !== undefined) check(item, member, [...path, name]);
  }
}
