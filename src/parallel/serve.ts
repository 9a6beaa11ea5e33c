// The worker's side. It makes the call that an order names, and stops in it at the stage that the order is about.
//
// Where a thread can block, it waits there for its next order. Elsewhere it leaves the call, and makes it again for the
// next order, with the results of the shared stages known. Both give the same bits, since the call is deterministic.

import { configure } from '../core/configure.js';
import type { Progress } from '../core/diagnostics.js';
import { MercerError } from '../core/errors.js';
import { runHere, runWhileShort, type Stage, withRunner } from '../core/jobs.js';
import { range } from '../core/lists.js';
import { functionNamed } from './library.js';
import type { Call, Delivery, JobRange, Reply, Report, Request } from './messages.js';
import { pack, unpack } from './pack.js';

const PROGRESS_EVERY_MILLISECONDS = 50;

export interface Link {
  readonly send: (report: Report) => void;
  /** Blocks until the next request, if the runtime allows it. */
  readonly wait?: (() => Request) | undefined;
}

interface Held {
  readonly call: Call;
  readonly known: Map<number, readonly unknown[]>;
}

/** Unwinds a call. */
class Leave extends Error {}

function diverged(): MercerError {
  const message = 'Two workers took different ways through one call. Run the same version of Node on all of them.';
  return new MercerError('unsupported-runtime', message);
}

/** One pass through a call, which serves orders for as long as they lie ahead of it. */
class Pass {
  /** A request that came in, and that this pass cannot serve. */
  leftover: Request | undefined;
  private readonly server: Server;
  private readonly held: Held;
  private jobs: JobRange | undefined;
  private stages = 0;
  /** Since then, this thread has done work that another would have to repeat. */
  private since = performance.now();
  private lastReport = -Infinity;
  /** The name of the stage before this one, if that was shared. */
  private lastShared: string | undefined;

  constructor(server: Server, held: Held, jobs: JobRange | undefined) {
    [this.server, this.held, this.jobs] = [server, held, jobs];
  }

  /** Whether this is the pass that leads the call, as opposed to one that catches up or runs jobs. */
  private leads(index: number): boolean {
    return this.jobs === undefined && [...this.held.known.keys()].every((stage) => stage < index);
  }

  private report(progress: Progress): void {
    if (!this.leads(this.stages) || performance.now() - this.lastReport < PROGRESS_EVERY_MILLISECONDS) return;
    this.lastReport = performance.now();
    this.server.link.send({ kind: 'progress', progress });
  }

  private replyAndWait(reply: Reply, index: number): void {
    this.server.link.send(reply);
    const next = this.server.link.wait?.();
    if (next?.kind !== 'order' || next.id !== this.held.call.id || (next.jobs && next.jobs.stage < index)) {
      this.leftover = next;
      throw new Leave();
    }
    this.server.absorb(next);
    [this.jobs, this.since] = [next.jobs, performance.now()];
  }

  private runStage(stage: Stage): readonly unknown[] {
    const index = this.stages++;
    // The threads are waiting just before this stage, so a trial job would only keep them idle.
    const followsItsLike = this.lastShared === stage.name && this.server.link.wait !== undefined;
    for (const { name, total } = stage; ;) {
      const { jobs, held } = this;
      if (jobs?.stage === index) {
        if (jobs.total !== total) throw diverged();
        this.replyAndWait({ kind: 'results', results: range(jobs.count).map((k) => stage.run(jobs.first + k)) }, index);
        continue;
      }
      const known = held.known.get(index);
      if (known && known.length !== total) throw diverged();
      this.lastShared = known && name;
      if (known || !this.leads(index)) return known ?? runHere(stage);
      const [lag, { shareAbove }] = [performance.now() - this.since, held.call];
      const { results, each } = runWhileShort(
        stage,
        shareAbove === 0 || followsItsLike ? 0 : Math.max(shareAbove, 2 * lag),
      );
      if (results.length === total) return results;
      const overhead = this.server.link.wait ? 0 : lag;
      this.replyAndWait({ kind: 'stage', stage: { index, name, total, results, each, overhead } }, index);
    }
  }

  run(): Reply {
    const { name, args, wantsProgress, memoryLimit } = this.held.call;
    configure({ memoryLimit });
    const given = args.map(unpack);
    const onProgress = (progress: Progress): void => this.report(progress);
    if (wantsProgress) given.push({ ...(given.pop() as object), onProgress });
    const value = withRunner(
      (stage) => this.runStage(stage),
      () => functionNamed(name)(...given),
    );
    if (this.jobs) throw diverged();
    return { kind: 'value', value: pack(value) };
  }
}

export class Server {
  readonly link: Link;
  private readonly calls = new Map<string, Held>();

  constructor(link: Link) {
    this.link = link;
  }

  absorb({ id, call, known }: Delivery): Held {
    const held = call ? { call, known: new Map() } : this.calls.get(id);
    if (held === undefined) throw new Error('An order came before its call');
    for (const [stage, results] of known) held.known.set(stage, results);
    this.calls.set(id, held);
    return held;
  }

  private carryOut(order: Delivery): Request | undefined {
    const pass = new Pass(this, this.absorb(order), order.jobs);
    try {
      this.link.send(pass.run());
    } catch (error) {
      if (error instanceof Leave) return pass.leftover;
      const known = error instanceof MercerError;
      const failure = { code: known ? error.code : undefined, message: known ? error.message : String(error) };
      this.link.send({ kind: 'failure', failure });
    }
    return undefined;
  }

  receive(request: Request): void {
    let next: Request | undefined = request;
    while (next?.kind === 'order') next = this.carryOut(next);
    if (next) this.calls.delete(next.id);
  }
}
