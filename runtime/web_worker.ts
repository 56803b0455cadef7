/** Both ends of a Web Worker. */

export interface Thread {
  send(message: unknown): void;
  stop(): void;
}

export interface ThreadListener<Reply> {
  onReply(reply: Reply): void;
  onFailure(cause: string): void;
}

type Replier<Reply> = (reply: Reply, transfer?: ArrayBuffer[]) => void;

export function webThread<Reply>(worker: Worker, { onReply, onFailure }: ThreadListener<Reply>): Thread {
  worker.onmessage = ({ data }: MessageEvent<Reply>): void => onReply(data);
  worker.onerror = (event: ErrorEvent): void => {
    event.preventDefault();
    onFailure(event.message ?? "it could not be started");
  };
  return { send: (message) => worker.postMessage(message), stop: () => worker.terminate() };
}

export function serveInWorker<Message, Reply>(handle: (message: Message, reply: Replier<Reply>) => void): void {
  const scope = self as unknown as { onmessage(event: MessageEvent<Message>): void; postMessage: Replier<Reply> };
  const reply: Replier<Reply> = (value, transfer = []) => scope.postMessage(value, transfer);
  scope.onmessage = ({ data }: MessageEvent<Message>): void => handle(data, reply);
}
