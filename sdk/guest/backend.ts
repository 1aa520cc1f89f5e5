import { type Backend, type Channel, clientClosed, Endings } from '../common/backend.ts';
import { PatchbayError } from '../common/error.ts';
import { toLibraryError } from '../common/wit-error.ts';

/** Calls the interfaces that this component imports. Such a call cannot be stopped, so a signal acts between calls. */
export function overImports<Exports>(imports: Exports, optionsSetting?: string): Backend<Exports> {
  const endings = new Endings();
  let isClosed = false;
  const channel: Channel<Exports> = {
    async run(signal, work) {
      if (isClosed) throw clientClosed();
      if (signal?.aborted) throw signal.reason;
      try {
        return await work(imports, signal);
      } catch (thrown) {
        throw toLibraryError(thrown);
      }
    },
    interrupt() {},
  };
  return {
    open({ providerOptions = {} } = {}) {
      if (Object.keys(providerOptions).length === 0) return channel;
      const argument = 'options.providerOptions';
      const reason = `the interface cannot carry ${argument}; set ${optionsSetting} for the provider's component`;
      throw new PatchbayError('unsupported-operation', reason, { argument });
    },
    onClose: (end) => endings.add(end),
    async close() {
      isClosed = true;
      await endings.run();
    },
  };
}
