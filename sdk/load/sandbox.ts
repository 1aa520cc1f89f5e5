/** What a component can see, besides the network. */
export interface Sandbox {
  /** Its environment variables. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
  /** Host directories, by the path under which it sees them. None by default. */
  readonly directories?: Readonly<Record<string, string>> | undefined;
}
