// Hands orders to a set of threads, which start when they are first needed.

import type { Progress } from '../core/diagnostics.js';
import type { Call, Carrier, Delivery, Order, Reply } from './messages.js';
import { type Listener, startThread, type Thread } from './thread.js';

/** Turns what a thread lacks of an order into what it is sent. A queue fetches the data only then. */
export type Supply = (delivery: Delivery) => Delivery | Promise<Delivery>;

interface Task {
  readonly order: Order;
  readonly onProgress: (progress: Progress) => void;
  readonly resolve: (reply: Reply) => void;
  readonly reject: (reason: unknown) => void;
}

interface Member {
  readonly thread: Thread;
  /** By call, the stages that the thread has been sent. */
  readonly holds: Map<string, Set<number>>;
  task: Task | undefined;
  /** The call that it last worked on, and probably waits in. */
  last: string | undefined;
}

export class Crew implements Carrier {
  readonly orderMilliseconds = 5;
  private readonly size: number;
  private readonly start: (listener: Listener) => Thread;
  private readonly supply: Supply;
  private readonly members = new Set<Member>();
  private readonly stopping = new Set<Promise<unknown>>();
  private waiting: Task[] = [];

  constructor(size: number, start = startThread, supply: Supply = (delivery) => delivery) {
    [this.size, this.start, this.supply] = [size, start, supply];
  }

  width(): number {
    return this.size;
  }

  private hire(): Member {
    const member: Member = {
      holds: new Map(),
      task: undefined,
      last: undefined,
      thread: this.start({
        onReport: (report) => {
          const { task } = member;
          if (report.kind === 'progress') return task?.onProgress(report.progress);
          if (task === undefined) return;
          this.free(member);
          task.resolve(report);
        },
        onDeath: (error) => this.dismiss(member, error),
      }),
    };
    this.members.add(member);
    return member;
  }

  /** A thread in a synchronous call cannot be asked to stop, so it is ended, and replaced when needed. */
  private dismiss(member: Member, reason: unknown): void {
    if (!this.members.delete(member)) return;
    const { task, thread } = member;
    member.task = undefined;
    thread.setBusy(true);
    const stopped = thread.stop().finally(() => this.stopping.delete(stopped));
    this.stopping.add(stopped);
    task?.reject(reason);
    setTimeout(() => this.assign(), 0);
  }

  private free(member: Member): void {
    member.task = undefined;
    member.thread.setBusy(false);
    // The caller's next order should find this thread free, before another call takes it out of this one.
    setTimeout(() => this.assign(), 0);
  }

  private async deliver(member: Member, task: Task): Promise<void> {
    const { call, known, jobs } = task.order;
    const held = member.holds.get(call.id);
    const news = new Map([...known].filter(([stage]) => !held?.has(stage)));
    [member.task, member.last] = [task, call.id];
    member.thread.setBusy(true);
    try {
      const delivery = await this.supply({
        kind: 'order',
        id: call.id,
        call: held ? undefined : call,
        known: news,
        jobs,
      });
      if (member.task !== task) return;
      member.thread.send(delivery);
      member.holds.set(call.id, new Set([...(held ?? []), ...known.keys()]));
    } catch (error) {
      if (member.task === task) this.free(member);
      task.reject(error);
    }
  }

  private assign(): void {
    while (this.waiting.length > 0) {
      const free = [...this.members].filter(({ task }) => task === undefined);
      if (free.length === 0 && this.members.size === this.size) return;
      const [task] = this.waiting.splice(0, 1);
      try {
        const fitting =
          free.find(({ last }) => last === task.order.call.id) ?? free.find(({ holds }) => holds.size === 0);
        void this.deliver(fitting ?? (this.members.size < this.size ? this.hire() : free[0]), task);
      } catch (error) {
        task.reject(error);
      }
    }
  }

  async dispatch(order: Order, signal: AbortSignal, onProgress: (progress: Progress) => void): Promise<Reply> {
    signal.throwIfAborted();
    let cancel = (): void => undefined;
    try {
      return await new Promise<Reply>((resolve, reject) => {
        const task: Task = { order, onProgress, resolve, reject };
        cancel = () => {
          this.waiting = this.waiting.filter((other) => other !== task);
          for (const member of this.members) if (member.task === task) this.dismiss(member, signal.reason);
          task.reject(signal.reason);
        };
        signal.addEventListener('abort', cancel);
        // Calls that have begun go first, so that threads hold the data of few calls at a time.
        if ([...this.members].some(({ holds }) => holds.has(order.call.id))) this.waiting.unshift(task);
        else this.waiting.push(task);
        this.assign();
      });
    } finally {
      signal.removeEventListener('abort', cancel);
    }
  }

  forget({ id }: Pick<Call, 'id'>): void {
    for (const { holds, thread } of this.members) if (holds.delete(id)) thread.send({ kind: 'forget', id });
  }

  /** The orders must have been cancelled. */
  async close(): Promise<void> {
    for (const member of this.members) this.dismiss(member, undefined);
    await Promise.all(this.stopping);
  }
}
