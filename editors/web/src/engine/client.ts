// Talks to the worker, one request at a time, and replaces it when it dies or is too slow to give way.

import address from "descent-engine.wasm";
import type { Death, Reply, Request } from "./protocol";

/** A new worker knows nothing, so one that is at an outdated request gets this long to finish it. */
const PATIENCE_MILLISECONDS = 300;

/** It is part of the page, so a new worker starts even when the network has gone. */
const WORKER = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

interface Pending {
  request: Request;
  resolve(result: unknown): void;
  /** Its result is no longer wanted. The timer ends the worker. */
  overdue?: number;
}

export async function loadEngine(): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // Compiling while it downloads needs this type, which not every host gives.
  if (response.headers.get("content-type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

export class Client {
  private worker: Worker | undefined;
  private running: Pending | undefined;
  private waiting: Pending[] = [];

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly onDeath?: (death: Death, request: Request) => void,
  ) {}

  send(request: Request): Promise<unknown> {
    return new Promise((resolve) => {
      this.waiting.push({ request, resolve });
      this.sendNext();
    });
  }

  /** Every request so far comes to undefined. */
  cancel(): void {
    for (const pending of this.waiting.splice(0)) pending.resolve(undefined);
    if (!this.running) return;
    this.running.resolve(undefined);
    this.running.overdue ??= window.setTimeout(() => {
      this.endWorker();
      this.finish();
    }, PATIENCE_MILLISECONDS);
  }

  close(): void {
    this.cancel();
    this.endWorker();
  }

  private sendNext(): void {
    if (this.running) return;
    this.running = this.waiting.shift();
    if (!this.running) return;
    this.worker ??= this.startWorker();
    this.worker.postMessage(this.running.request);
  }

  private startWorker(): Worker {
    const worker = new Worker(WORKER);
    const receive = (reply: Reply) => worker === this.worker && this.receive(reply);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => receive(data);
    worker.onerror = ({ message }) => receive({ death: { cause: "fault", message: message || "the worker did not start", line: null } });
    worker.postMessage(this.module);
    return worker;
  }

  private endWorker(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }

  private receive(reply: Reply): void {
    const pending = this.running;
    if ("result" in reply) {
      pending?.resolve(reply.result);
    } else {
      this.endWorker();
      if (pending && pending.overdue === undefined) {
        // What is waiting was meant for the program that the dead worker had open.
        this.cancel();
        this.onDeath?.(reply.death, pending.request);
      }
    }
    this.finish();
  }

  private finish(): void {
    clearTimeout(this.running?.overdue);
    this.running = undefined;
    this.sendNext();
  }
}
