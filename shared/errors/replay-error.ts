/** The journal does not belong to the calls that are being replayed. It traps the component. */
export class ReplayError extends Error {
  override readonly name = 'ReplayError';
}
