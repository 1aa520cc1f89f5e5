import type { Shape, Signature, Signatures } from '../../shared/host/quickjs/values.ts';
import { readWit, type WitFunction, type WitType } from './wit-types.ts';

// What `shared/host/quickjs/values.ts` needs to know of each function. A value that needs no converting has no shape.

function shapeOf(type: WitType | undefined): Shape {
  if (!type || type.kind === 'plain') return type?.name === 'u32' ? type.name : null;
  if ('members' in type) {
    const members = [...type.members]
      .map(([name, member]): [string, Shape] => [name, shapeOf(member)])
      .filter(([, shape]) => shape);
    if (members.length === 0) return null;
    return type.kind === 'record' ? { fields: Object.fromEntries(members) } : { cases: Object.fromEntries(members) };
  }
  const items = type.items.map(shapeOf);
  const [first = null, second = null] = items;
  if (type.kind === 'option') return { option: first };
  if (type.name === 'list<f32>' || type.name === 'list<u32>') return type.name;
  if (!items.some(Boolean)) return null;
  if (type.kind === 'result') return { cases: { ok: first, err: second } };
  return type.kind === 'list' ? { list: first } : { tuple: items };
}

function signatureOf({ params, result: returned }: WitFunction): Signature {
  const [result, error] = returned.kind === 'result' ? returned.items : [returned];
  return { params: params.map(([, type]) => shapeOf(type)), result: shapeOf(result), error: shapeOf(error) };
}

export function signaturesOf(wit: string): Signatures {
  const interfaces = Object.entries(readWit(wit)).map(([name, functions]) => [
    name,
    Object.fromEntries(Object.entries(functions).map(([key, each]) => [key, signatureOf(each)])),
  ]);
  return Object.fromEntries(interfaces);
}
