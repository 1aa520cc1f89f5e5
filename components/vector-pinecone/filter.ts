import { type Dialect, type Pushed, roughly, type Test, UNKNOWN } from '../../shared/vector/filter/push-down.ts';
import { BOUND_PREFIX, isNativeKey, OTHER_KEYS } from './records.ts';

// Nothing is exact here: a field that Pinecone cannot hold is kept as text, so its records must always be selected.
// Its negations are left alone, since its spec does not say how they treat a missing field or another type.

export const dialect: Dialect<object> = { test, and: ($and) => ({ $and }), or: ($or) => ({ $or }) };

function test(asked: Test): Pushed<object> {
  const [key = '', ...deeper] = asked.path;
  if (asked.kind === 'bound') return roughly({ [BOUND_PREFIX + asked.key]: { [`$${asked.op}`]: asked.value } });
  const keptAsText = { [OTHER_KEYS]: { $in: [key] } };
  const orText = (...tests: object[]): Pushed<object> =>
    roughly({ $or: [...tests.map((one) => ({ [key]: one })), keptAsText] });
  if (deeper.length > 0 || !isNativeKey(key) || asked.kind === 'box') {
    return asked.kind === 'null-or-missing' ? UNKNOWN : roughly(keptAsText);
  }
  switch (asked.kind) {
    case 'equals':
      return typeof asked.values[0] === 'boolean'
        ? orText(...asked.values.map(($eq) => ({ $eq })))
        : orText({ $in: asked.values });
    case 'range':
      return orText({ [`$${asked.op}`]: asked.value });
    case 'null-or-missing':
      return roughly({ [key]: { $exists: false } });
    default:
      return orText({ $exists: true });
  }
}
