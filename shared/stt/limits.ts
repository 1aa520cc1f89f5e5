const MIB = 1024 * 1024;

/** The limits that are the same on every provider. */
export const LIMITS = {
  audioBytes: 512 * MIB,
  lowestSampleRate: 4000,
  highestSampleRate: 384_000,
  channels: 32,
  phrases: 5000,
  phraseLength: 100,
  nameLength: 200,
  /** Opening one more closes the one that has gone unused the longest. */
  openStreams: 64,
  /** For all the open streams together. */
  streamBytes: 256 * MIB,
  /** Beyond this many, `send-audio` waits for the oldest. */
  pendingUtterances: 8,
  unreadResults: 5000,
} as const;
