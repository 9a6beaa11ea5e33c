// The program of each thread. The build bundles it into a string, so that users' bundlers have no file to find.

import { keepNoSpareMemory } from '../../bindings/memory.js';
import type { Report, Request } from './messages.js';
import { builtin } from './runtime.js';
import { Server } from './serve.js';

interface WorkerScope {
  onmessage: (event: { data: Request }) => void;
  postMessage: (report: Report) => void;
}

const threads = builtin('node:worker_threads');
const port = threads?.parentPort;
if (threads && port) {
  keepNoSpareMemory();
  // The other side counts its messages here.
  const bell = threads.workerData as Int32Array;
  const server = new Server({
    send: (report) => port.postMessage(report),
    wait() {
      for (;;) {
        const rung = Atomics.load(bell, 0);
        const received = threads.receiveMessageOnPort(port);
        if (received) return received.message as Request;
        Atomics.wait(bell, 0, rung);
      }
    },
  });
  port.on('message', (request: Request) => server.receive(request));
} else {
  const scope = globalThis as unknown as WorkerScope;
  const server = new Server({ send: (report) => scope.postMessage(report) });
  scope.onmessage = ({ data }) => server.receive(data);
}
