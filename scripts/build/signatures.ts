import type { Shape, Signature, Signatures } from '../../shared/host/quickjs/values.ts';

// Reads from WIT text what `shared/host/quickjs/values.ts` needs to know of each function.

type Scope = Map<string, () => Shape>;

const camel = (name: string): string => name.replace('%', '').replace(/-(.)/g, (_, next: string) => next.toUpperCase());

/** Splits at each separator that is outside all brackets. A block ends at its closing brace. */
function split(text: string, separator: ',' | ';'): string[] {
  const parts = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/->|\.\{[^}]*\}|./gs)) {
    if (/^[<({]$/.test(token)) depth++;
    if (/^[>)}]$/.test(token)) depth--;
    if (depth > 0 || token !== separator) parts.push(parts.pop() + token);
    if (depth === 0 && (token === separator || token === '}')) parts.push('');
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

function shapeOf(type: string | undefined, scope: Scope): Shape {
  const [, kind, inside = ''] = /^(\w+)<(.*)>$/s.exec(type ?? '') ?? [];
  if (!kind) return type === 'u32' ? type : (scope.get(type ?? '')?.() ?? null);
  const items = split(inside, ',').map((item) => shapeOf(item, scope));
  const [first = null, second = null] = items;
  if (kind === 'option') return { option: first };
  if (type === 'list<f32>' || type === 'list<u32>') return type;
  if (!items.some(Boolean)) return null;
  if (kind === 'result') return { cases: { ok: first, err: second } };
  return kind === 'list' ? { list: first } : { tuple: items };
}

/** The fields of a record or the cases of a variant. */
function compoundShape(kind: string, body: string, scope: Scope): Shape {
  const members = split(body, ',').flatMap((member): [string, Shape][] => {
    const [, name = '', type] = /^%?([\w-]+)\s*[:(]\s*(.*?)\s*\)?$/s.exec(member) ?? [];
    const shape = shapeOf(type, scope);
    return shape ? [[kind === 'record' ? camel(name) : name, shape]] : [];
  });
  if (members.length === 0) return null;
  return kind === 'record' ? { fields: Object.fromEntries(members) } : { cases: Object.fromEntries(members) };
}

function signaturesIn(items: readonly string[], scope: Scope, prefix = ''): [string, Signature][] {
  return items.flatMap((item): [string, Signature][] => {
    const [, resource, methods = ''] = /^resource ([\w-]+)\s*\{(.*)\}$/s.exec(item) ?? [];
    if (resource) return signaturesIn(split(methods, ';'), scope, `${camel(`-${resource}`)}.`);
    const [, name, params = '', returned] = /^([%\w-]+): func\((.*?)\)(?:\s*->\s*(.*))?$/s.exec(item) ?? [];
    if (!name) return [];
    const [, outcomes] = /^result<(.*)>$/s.exec(returned ?? '') ?? [];
    const [result, error] = outcomes ? split(outcomes, ',') : [returned];
    const signature = {
      params: split(params, ',').map((param) => shapeOf(param.replace(/^[^:]*:\s*/, ''), scope)),
      result: shapeOf(result, scope),
      error: shapeOf(error, scope),
    };
    return [[prefix + camel(name), signature]];
  });
}

/** The text is whole packages, or lines of a world. No two of its interfaces may share a name. */
export function signaturesOf(wit: string): Signatures {
  const scopes = new Map<string, Scope>();
  const interfaces = split(wit.replace(/\/\/.*/g, ''), ';').flatMap((block) => {
    const [, declared, exported, body] =
      /^(?:interface ([\w-]+)|export ([\w-]+): interface)\s*\{(.*)\}$/s.exec(block) ?? [];
    return body ? [{ name: declared ?? exported ?? '', items: split(body, ';'), scope: new Map() }] : [];
  });
  for (const { name, items, scope } of interfaces) {
    scopes.set(name, scope);
    for (const item of items) {
      const [, from = '', used = ''] = /^use ([\w-]+)\.\{(.*)\}$/s.exec(item) ?? [];
      for (const type of split(used, ',')) scope.set(type, () => scopes.get(from)?.get(type)?.() ?? null);
      const [, alias, aliased] = /^type ([\w-]+) = (.*)$/s.exec(item) ?? [];
      if (alias) scope.set(alias, () => shapeOf(aliased, scope));
      const [, kind, type, body = ''] = /^(record|variant) ([\w-]+)\s*\{(.*)\}$/s.exec(item) ?? [];
      if (kind) scope.set(type, () => compoundShape(kind, body, scope));
    }
  }
  return Object.fromEntries(
    interfaces.map(({ name, items, scope }) => [camel(name), Object.fromEntries(signaturesIn(items, scope))]),
  );
}
