// The parts of the manual that are generated from what each component's `describe` says.

const NOTICE = '<!-- Generated from patchbay:info by `npm run build:docs`. -->';
const TITLES = { tts: 'Text to speech', stt: 'Speech to text', vector: 'Vector search' };

const cell = (text) => String(text).replaceAll('|', '\\|').replaceAll('<', '&lt;');
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`).join('\n');
const short = ({ name }) => name.replace(/^\w+-/, '');
const distinct = (items) => [...new Set(items)];

function byCapability(descriptions) {
  return Object.entries(TITLES).map(([prefix, title]) => [
    title,
    descriptions.filter(({ name }) => name.startsWith(`${prefix}-`)),
  ]);
}

/** One row for each name under `list`, and one column for each component. */
function matrix(group, list, heading, show) {
  const names = distinct(group.flatMap((description) => description[list].map(({ name }) => name)));
  const rows = names.map((name) => [
    `\`${name}\``,
    ...group.map((description) => show(description[list].find((item) => item.name === name))),
  ]);
  return table([heading, ...group.map(short)], rows);
}

function abilities(group, list, heading) {
  const notes = distinct(group.flatMap((description) => description[list].map(({ note }) => note)).filter(Boolean));
  const show = (ability) =>
    ability ? ability.support + (ability.note && ` (${notes.indexOf(ability.note) + 1})`) : '';
  return [
    matrix(group, list, heading, show),
    notes.map((note, index) => `${index + 1}. ${cell(note)}`).join('\n'),
  ].filter(Boolean);
}

export function supportPage(descriptions) {
  const sections = byCapability(descriptions).flatMap(([title, group]) => [
    `## ${title}`,
    ...abilities(group, 'functions', 'Function'),
    ...abilities(group, 'features', 'Feature'),
    matrix(group, 'limits', 'Limit', (limit) => (limit ? `${limit.value.toLocaleString('en-US')} ${limit.unit}` : '')),
  ]);
  const legend =
    "*Native*: the vendor does it. *Emulated*: the component does it, out of what the vendor offers. *Unsupported*: a\nfunction gives the interface's unsupported error, and an option does that or is ignored with a warning.";
  return `${['# Support and limits', NOTICE, legend, ...sections].join('\n\n')}\n`;
}

export function settingsPage(descriptions) {
  const sections = byCapability(descriptions).flatMap(([title, group]) => {
    const variants = distinct(group.flatMap(({ settings }) => settings.map((setting) => JSON.stringify(setting))));
    const rows = variants.map((variant) => {
      const { name, description, required, secret, defaultValue } = JSON.parse(variant);
      const users = group.filter(({ settings }) => settings.some((setting) => JSON.stringify(setting) === variant));
      const marks = [required && 'Required.', secret && 'Secret.', defaultValue && `Default \`${defaultValue}\`.`];
      return [
        `\`${name}\``,
        users.length === group.length ? 'all' : users.map(short).join(', '),
        [description, ...marks].filter(Boolean).join(' '),
      ];
    });
    const commonFirst = rows.toSorted((a, b) => (b[1] === 'all') - (a[1] === 'all'));
    return [`## ${title}`, table(['Variable', 'Providers', 'Meaning'], commonFirst)];
  });
  const rules =
    'Settings are environment variables, read when a call needs them and never at build time. Spaces and line ends around\na value are dropped, and an empty value is unset. A missing or malformed one gives an error that names it.';
  return `${['# Settings', NOTICE, rules, ...sections].join('\n\n')}\n`;
}

export function supportSummary(descriptions) {
  const count = ({ functions }, wanted) => functions.filter(({ support }) => support === wanted).length;
  const rows = byCapability(descriptions).flatMap(([, group]) =>
    group.map((description) => [
      `\`${description.name}\``,
      ...['native', 'emulated', 'unsupported'].map((support) => count(description, support)),
    ]),
  );
  return table(['Component', 'Native functions', 'Emulated', 'Unsupported'], rows);
}
