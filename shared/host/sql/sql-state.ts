const STATES: readonly (readonly [state: string, message: RegExp])[] = [
  ['28P01', /^password authentication failed/],
  ['28000', /^no pg_hba\.conf entry|^role .* (does not exist|is not permitted to log in)/],
  ['3D000', /^database .* does not exist/],
  ['3F000', /^schema .* does not exist/],
  ['42P01', /^relation .* does not exist/],
  ['42703', /^column .* does not exist/],
  ['42704', /^type .* does not exist/],
  ['42P07', /^relation .* already exists/],
  ['42501', /^permission denied|^must be owner/],
  ['23505', /^duplicate key value/],
  ['23503', /violates foreign key constraint/],
  ['40001', /^could not serialize access/],
  ['40P01', /^deadlock detected/],
  ['0A000', /^extension .* is not available/],
  ['22000', /^expected \d+ dimensions|^different \w+ (dimensions|lengths)/],
  ['53300', /too many (clients|connections)|^remaining connection slots/],
  ['57014', /^canceling statement/],
  ['57P01', /^terminating connection/],
  ['57P03', /^the database system is/],
];

/** For hosts that pass on a server's message without its SQLSTATE. Knows the English messages only. */
export function sqlStateOf(message: string): string {
  return STATES.find(([, pattern]) => pattern.test(message))?.[0] ?? 'XX000';
}
