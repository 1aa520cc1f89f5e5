// Reads the functions of a WIT text, with the types of their parameters and results.

export type WitType =
  /** A primitive, flags or a resource. */
  | { readonly kind: 'plain'; readonly name: string }
  | { readonly kind: 'option' | 'list' | 'tuple' | 'result'; readonly name: string; readonly items: readonly WitType[] }
  /** A record's fields have their names in JavaScript. A case with no payload has the type `_`. */
  | {
      readonly kind: 'record' | 'variant' | 'enum';
      readonly name: string;
      readonly members: ReadonlyMap<string, WitType>;
    };

export interface WitFunction {
  readonly params: readonly (readonly [name: string, type: WitType])[];
  readonly result: WitType;
}

/** By interface, and then by function or `Resource.method`, as JavaScript names them. */
export type WitInterfaces = Readonly<Record<string, Readonly<Record<string, WitFunction>>>>;

type Scope = Map<string, () => WitType | undefined>;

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

function typeOf(written: string | undefined, scope: Scope): WitType {
  const name = written ?? '_';
  const [, generic, inside = ''] = /^(\w+)<(.*)>$/s.exec(name) ?? [];
  const kind = (['option', 'list', 'tuple', 'result'] as const).find((known) => known === generic);
  if (kind) return { kind, name, items: split(inside, ',').map((item) => typeOf(item, scope)) };
  return scope.get(name)?.() ?? { kind: 'plain', name };
}

function compoundType(kind: 'record' | 'variant' | 'enum', name: string, body: string, scope: Scope): WitType {
  const members = split(body, ',').map((member): [string, WitType] => {
    const [, key = '', type] = /^%?([\w-]+)\s*(?:[:(]\s*(.*?)\s*\)?)?$/s.exec(member) ?? [];
    return [kind === 'record' ? camel(key) : key, typeOf(type, scope)];
  });
  return { kind, name, members: new Map(members) };
}

function functionsIn(items: readonly string[], scope: Scope, prefix = ''): [string, WitFunction][] {
  return items.flatMap((item): [string, WitFunction][] => {
    const [, resource, methods = ''] = /^resource ([\w-]+)\s*\{(.*)\}$/s.exec(item) ?? [];
    if (resource) return functionsIn(split(methods, ';'), scope, `${camel(`-${resource}`)}.`);
    const [, name, listed = '', returned] = /^([%\w-]+): func\((.*?)\)(?:\s*->\s*(.*))?$/s.exec(item) ?? [];
    if (!name) return [];
    const params = split(listed, ',').map((param): [string, WitType] => {
      const [key = '', type] = param.split(/:\s*/);
      return [camel(key), typeOf(type, scope)];
    });
    return [[prefix + camel(name), { params, result: typeOf(returned, scope) }]];
  });
}

/** The text is whole packages, or lines of a world. No two of its interfaces may share a name. */
export function readWit(wit: string): WitInterfaces {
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
      for (const type of split(used, ',')) scope.set(type, () => scopes.get(from)?.get(type)?.());
      const [, alias, aliased] = /^type ([\w-]+) = (.*)$/s.exec(item) ?? [];
      if (alias) scope.set(alias, () => typeOf(aliased, scope));
      const [, kind, type = '', body = ''] = /^(record|variant|enum) ([\w-]+)\s*\{(.*)\}$/s.exec(item) ?? [];
      if (kind === 'record' || kind === 'variant' || kind === 'enum')
        scope.set(type, () => compoundType(kind, type, body, scope));
    }
  }
  return Object.fromEntries(
    interfaces.map(({ name, items, scope }) => [camel(name), Object.fromEntries(functionsIn(items, scope))]),
  );
}
