import { LOG_LEVELS, type LogLevel } from '../config/log-level.ts';
import type { Secrets } from '../errors/secrets.ts';
import type { Host } from '../host/port.ts';

export type Logger = Readonly<Record<Exclude<LogLevel, 'off'>, (message: string) => void>>;

export function createLogger(host: Host, component: string, threshold: LogLevel, secrets: Secrets): Logger {
  function at(level: LogLevel): (message: string) => void {
    if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(threshold)) return () => undefined;
    return (message) => {
      const line = secrets.hide(message).replace(/[\r\n]+/g, ' ');
      host.log(`${new Date(host.clock.now()).toISOString()} ${level.toUpperCase()} ${component}: ${line}`);
    };
  }
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
