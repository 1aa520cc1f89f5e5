import { MessageChannel, receiveMessageOnPort, Worker, workerData } from 'node:worker_threads';

// Lets a host function that must block call async code, which runs on a thread of its own.

/** Returns `ask(command, ...args)`. The thread's module, at `url`, calls `answerWith`; it starts at the first question. */
export function blockingThread(url) {
  const answers = new Int32Array(new SharedArrayBuffer(4));
  let port;

  function start() {
    const { port1, port2 } = new MessageChannel();
    new Worker(url, { workerData: { port: port2, answers }, transferList: [port2], execArgv: [] }).unref();
    return port1;
  }

  return function ask(...request) {
    port ??= start();
    const before = Atomics.load(answers, 0);
    port.postMessage(request);
    // Being woken proves nothing: the notice of the last answer can come after that answer was taken.
    while (Atomics.load(answers, 0) === before) Atomics.wait(answers, 0, before);
    const { result, error } = receiveMessageOnPort(port).message;
    if (error) throw error;
    return result;
  };
}

export function answerWith(commands) {
  const { port, answers } = workerData;
  port.on('message', async ([command, ...args]) => {
    try {
      port.postMessage({ result: await commands[command](...args) });
    } catch (error) {
      port.postMessage({ error });
    }
    Atomics.add(answers, 0, 1);
    Atomics.notify(answers, 0);
  });
}
