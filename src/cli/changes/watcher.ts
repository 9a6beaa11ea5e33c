// Turns the lines of a stream into events, and into complaints about the lines that cannot be used.

import { count, MercerError } from '../../core/errors.js';
import { Matrix } from '../../core/matrix.js';
import { defaultName } from '../../io/table.js';
import type { Monitor } from '../../models/monitor/index.js';
import { LEAST_REFERENCE } from '../../tasks/monitor-changes.js';
import { printError, printJson } from '../terminal.js';
import type { Layout, LineReader } from './lines.js';

/** How to make a monitor from the stream's first rows. */
export interface WarmUp {
  readonly rows: number;
  readonly start: (reference: Matrix) => Monitor;
}

/** A change that began within this many rows is named by its own line and time. */
const REMEMBERED = 4096;

export class Watcher {
  monitor: Monitor | undefined;
  private readonly reader: LineReader;
  private readonly warmUp: WarmUp;
  private layout: Layout | undefined;
  private line = 0;
  private early: { line: number; cells: readonly string[] }[] = [];
  private readonly reference: number[][] = [];
  private readonly recent: ({ row: number; line: number; time: string | undefined } | undefined)[] = [];

  constructor(reader: LineReader, monitor: Monitor | undefined, warmUp: WarmUp) {
    this.reader = reader;
    this.monitor = monitor;
    this.warmUp = warmUp;
  }

  /** A fault in the line is reported and passed over. One in the flags ends the command. */
  private attempt<Result>(line: number, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (cause) {
      if (!(cause instanceof MercerError) || cause.code === 'invalid-option') throw cause;
      printError(`skipped line ${String(line)}: ${cause.message}`);
      return undefined;
    }
  }

  private watch(monitor: Monitor, cells: readonly string[]): void {
    const { reader, line } = this;
    const layout = this.layout ?? reader.layoutFor(cells, monitor.offsets.length, monitor.names);
    const row = monitor.nextRow();
    const event = monitor.push(reader.valuesOf(cells, layout));
    this.layout = layout;
    const time = layout.time === undefined ? undefined : cells[layout.time];
    this.recent[row % REMEMBERED] = { row, line, time };
    if (!event) return;
    const kept = this.recent[event.changePoint % REMEMBERED];
    const start = kept?.row === event.changePoint ? kept : undefined;
    const columns = event.columns.map((j) => monitor.names?.[j] ?? defaultName(layout.watched[j] + 1));
    const fields = { ...event, columns, line, changeLine: start?.line, time, changeTime: start?.time };
    printJson(Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)));
  }

  private settleLayout(): Layout {
    const layout = (this.layout ??= this.reader.layoutOfSample(this.early.map(({ cells }) => cells)));
    for (const { line, cells } of this.early)
      this.attempt(line, () => this.reference.push(this.reader.valuesOf(cells, layout)));
    this.early = [];
    return layout;
  }

  private startMonitor({ watched }: Layout): void {
    const { names } = this.reader;
    const data = Float64Array.from(this.reference.flat());
    this.monitor = this.warmUp.start(
      new Matrix(this.reference.length, watched.length, data, names && watched.map((j) => names[j])),
    );
    this.reference.length = 0;
  }

  take(text: string): void {
    const { monitor } = this;
    const line = ++this.line;
    const cells = this.attempt(line, () => this.reader.cellsOf(text));
    if (!cells) return;
    if (monitor) return this.attempt(line, () => this.watch(monitor, cells));
    if (this.early.push({ line, cells }) + this.reference.length < this.warmUp.rows) return;
    const layout = this.settleLayout();
    if (this.reference.length === this.warmUp.rows) this.startMonitor(layout);
  }

  /** Makes do with a shorter reference if the stream ended during it, and says what was not done. */
  finish(): string | undefined {
    if (this.monitor) return undefined;
    const layout = this.early.length > 0 ? this.settleLayout() : this.layout;
    const rows = this.reference.length;
    if (layout && rows >= LEAST_REFERENCE) this.startMonitor(layout);
    return `The stream ended after ${count(rows, 'row')} of the ${String(this.warmUp.rows)} that make the reference, so nothing was watched. Lower --warmup, or pass --reference FILE.`;
  }
}
