import { transformSync } from 'esbuild';

// componentize-js generates JavaScript that moves values in and out of the component. It is written for a compiler,
// and runs in an interpreter, so we edit it before it goes in. The edits fit the pinned version, and fail on another.

const HELPERS = `
let $buffer, $view;
const $lent = [];

function $refresh() {
  if ($buffer !== $memory.buffer) $view = new DataView($buffer = $memory.buffer);
}
function $allocate(old, oldSize, alignment, size) {
  const pointer = $realloc(old, oldSize, alignment, size);
  $refresh();
  return pointer;
}
function $lend(old, oldSize, alignment, size) {
  const pointer = $allocate(old, oldSize, alignment, size);
  if (old) $lent.pop();
  $lent.push(pointer);
  return pointer;
}
function $afterImport() {
  while ($lent.length > 0) $dealloc($lent.pop());
  $refresh();
}
function $beforeExport() {
  $lent.length = 0;
  $refresh();
}
function $putText(text, allocate) {
  if (typeof text !== 'string') throw new TypeError('expected a string, and got ' + typeof text);
  if (text === '') return { ptr: 1, len: 0 };
  // Most text is ASCII, and fits at the first try.
  let room = text.length;
  let ptr = allocate(0, 0, 1, room);
  const { read, written } = TEXT_ENCODER_UTF8.encodeInto(text, new Uint8Array($buffer, ptr, room));
  if (read === room) return { ptr, len: written };
  room = written + 3 * (text.length - read);
  ptr = allocate(ptr, text.length, 1, room);
  const rest = TEXT_ENCODER_UTF8.encodeInto(text.slice(read), new Uint8Array($buffer, ptr + written, room - written));
  return { ptr, len: written + rest.written };
}
`;

type Edit = readonly [pattern: RegExp, replacement: string];

const EVERYWHERE: readonly Edit[] = [
  // The view of memory goes stale only when something is allocated, so each field need not ask for it.
  [/dataView\(\$memory\)/g, '$$view'],
  [/\$memory\.buffer/g, '$$buffer'],
  // The generated encoder measures a string in a loop over its characters.
  [/_utf8AllocateAndEncode\((.*), \$memory\);/g, '$$putText($1);'],
];

// The arguments of an import would be kept until the export returns, so a call would hold every byte that it sent.
const IN_IMPORTS: readonly Edit[] = [
  [/\$realloc\b/g, '$$lend'],
  [/^\s*(?:ret = )?\$import_[\w$]+\(.*\);$/gm, '$& $$afterImport();'],
];

const IN_EXPORTS: readonly Edit[] = [[/^async function export_.*\{$/gm, '$& $$beforeExport();']];

function edit(code: string, edits: readonly Edit[]): string {
  return edits.reduce((edited, [pattern, replacement]) => {
    if (edited.search(pattern) < 0) throw new Error(`the generated bindings no longer hold ${pattern}`);
    return edited.replace(pattern, replacement);
  }, code);
}

export function tightenBindings(generated: string): string {
  const [, prelude, imports, exports] =
    /^(.*?)^((?:function|class) import_.*?)^(async function export_.*)$(?!\n)/ms.exec(generated) ?? [];
  if (!prelude || !imports || !exports) throw new Error('the generated bindings are no longer in three parts');
  const code = [
    // With no definition, the minifier drops the calls, and the objects that they build at every import.
    edit(prelude, [[/^const _debugLog = .*?^\};/ms, '']]),
    HELPERS,
    edit(edit(imports, IN_IMPORTS) + edit(exports, IN_EXPORTS), EVERYWHERE).replace(/\$realloc\b/g, '$$allocate'),
  ].join('\n');
  // Inside a function, names can be shortened and are found sooner. The engine looks for these among the globals.
  const entryPoints = [...exports.matchAll(/^async function (export_[\w$]+)/gm)].map(([, name]) => name);
  const enclosed = `(() => {${code}\nObject.assign(globalThis, { bindExports, ${entryPoints} });})();`;
  return transformSync(enclosed, { minify: true, pure: ['_debugLog'], target: 'es2023' }).code;
}
