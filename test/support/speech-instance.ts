import { nodeHost } from '../../shared/host/node/node-host.ts';
import { sttInstance } from '../../shared/stt/component.ts';
import { ttsInstance } from '../../shared/tts/component.ts';

/** An opener for `setUp` and `setUpTts` that runs the sources with a call's scope, and with parts of the host replaced. */
export function inProcess(scope = {}, overrides = {}) {
  return async (name, env) => {
    const [capability, vendor] = name.split('-');
    const { [vendor]: provider } = await import(`../../components/${name}/provider.ts`);
    const host = nodeHost({ environment: () => env, log() {}, ...overrides });
    const scoped = (capability === 'tts' ? ttsInstance : sttInstance)(provider, host);
    return { ...scoped(scope), scoped };
  };
}
