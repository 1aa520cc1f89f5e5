import { LOG_LEVELS, type LogLevel } from './log-level.ts';
import type { Setting, Settings } from './settings.ts';

export type Scope = 'TTS' | 'STT' | 'VECTOR';

/** The settings that every component has. */
export interface CommonConfig {
  readonly endpoint: URL | undefined;
  readonly timeoutMs: number;
  readonly maxRetries: number;
  readonly logLevel: LogLevel;
  readonly concurrency: number;
}

export function commonSettings(scope: Scope): Record<keyof CommonConfig, Setting> {
  const prefix = `${scope}_PROVIDER`;
  return {
    endpoint: {
      name: `${prefix}_ENDPOINT`,
      description: "A base URL to use in place of the vendor's; it may have a path prefix.",
    },
    timeoutMs: {
      name: `${prefix}_TIMEOUT`,
      description: 'Seconds to wait for a connection, for the first byte, and in each gap of a body.',
      default: '30',
    },
    maxRetries: {
      name: `${prefix}_MAX_RETRIES`,
      description: 'How often to repeat a request after a temporary fault.',
      default: '3',
    },
    logLevel: {
      name: `${prefix}_LOG_LEVEL`,
      description: `What to log to stderr: ${LOG_LEVELS.join(', ')}.`,
      default: 'warn',
    },
    concurrency: {
      name: `${prefix}_CONCURRENCY`,
      description: 'How many requests may be in flight at once.',
      default: '4',
    },
  };
}

export function readCommonConfig(settings: Settings, scope: Scope): CommonConfig {
  const { endpoint, timeoutMs, maxRetries, logLevel, concurrency } = commonSettings(scope);
  return {
    endpoint: settings.httpUrl(endpoint),
    timeoutMs: Math.round(settings.number(timeoutMs, { min: 0.001, max: 86_400 }) * 1000),
    maxRetries: settings.number(maxRetries, { min: 0, max: 100, whole: true }),
    logLevel: settings.oneOf(logLevel, LOG_LEVELS),
    concurrency: settings.number(concurrency, { min: 1, max: 64, whole: true }),
  };
}
