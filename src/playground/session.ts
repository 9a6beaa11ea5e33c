// What the user has chosen, and the work that follows from it. Each change cancels the work before it.

import type { Progress } from '../core/diagnostics.js';
import type { ReadOptions } from '../io/options.js';
import type { Executor } from '../parallel/index.js';
import { type DataFile, openFile } from './files/open.js';
import type { Answer, Question } from './questions/question.js';

export interface Choices {
  /** The user's own. Without any, each question brings its example. */
  readonly own: readonly File[];
  readonly reading: ReadOptions;
  readonly ticked?: readonly number[] | undefined;
  readonly question?: Question | undefined;
  readonly setting?: number | undefined;
}

export type Stage =
  | { readonly kind: 'working'; readonly progress?: Progress }
  | { readonly kind: 'needs-question' | 'needs-second-file' | 'cancelled' }
  | { readonly kind: 'failed'; readonly message: string }
  | { readonly kind: 'answered'; readonly answer: Answer };

export interface State extends Choices {
  /** Those that have been read so far. */
  readonly files: readonly DataFile[];
  readonly stage: Stage;
}

/** A command could not tell two files of one name apart. */
function distinct(files: readonly File[]): File[] {
  const [first] = files;
  return files
    .slice(0, 2)
    .map((file, k) => (k > 0 && file.name === first.name ? new File([file], `other-${file.name}`) : file));
}

export class Session {
  private state: State = { own: [], reading: {}, files: [], stage: { kind: 'needs-question' } };
  private work = new AbortController();
  private readonly examples = new Map<Question, File[]>();

  constructor(
    private readonly pool: Executor,
    private readonly show: (state: State) => void,
  ) {}

  /** New files start afresh, unless the page is waiting for a second. */
  open(files: readonly File[]): void {
    if (files.length === 0) return;
    if (this.state.stage.kind === 'needs-second-file' && files.length === 1) this.compareWith(files[0]);
    else this.restart({ own: distinct(files) });
  }

  compareWith(second: File): void {
    this.change({ own: distinct([this.state.files[0].file, second]) });
  }

  showExample(question: Question): void {
    this.restart({ own: [], question });
  }

  ask(question: Question): void {
    if (this.state.own.length === 0) this.showExample(question);
    else this.change({ question, setting: undefined });
  }

  readWith(reading: ReadOptions): void {
    this.state = { ...this.state, files: [] };
    this.change({ reading, ticked: undefined, setting: undefined });
  }

  change(choices: Partial<Choices>): void {
    this.work.abort();
    const { signal } = (this.work = new AbortController());
    const update = (part: Partial<State>): void => {
      if (!signal.aborted) this.update(part);
    };
    update({ ...choices, stage: { kind: 'working' } });
    this.run(signal, update).then(
      (stage) => update({ stage }),
      (error: unknown) => update({ stage: failure(error) }),
    );
  }

  cancel(): void {
    this.work.abort();
    this.update({ stage: { kind: 'cancelled' } });
  }

  toggle(source: number): void {
    const { stage } = this.state;
    if (stage.kind !== 'answered' || !stage.answer.toggle) return;
    try {
      this.update({ stage: { kind: 'answered', answer: stage.answer.toggle(source) } });
    } catch (error) {
      this.fail(error);
    }
  }

  fail(error: unknown): void {
    this.update({ stage: failure(error) });
  }

  private update(part: Partial<State>): void {
    this.show((this.state = { ...this.state, ...part }));
  }

  private restart(choices: Pick<Choices, 'own' | 'question'>): void {
    this.state = { ...choices, reading: {}, files: [], stage: this.state.stage };
    this.change({});
  }

  private wantedFiles(): readonly File[] {
    const { own, question } = this.state;
    if (own.length > 0 || question === undefined) return own.slice(0, question?.needsTwoFiles ? 2 : 1);
    const files = this.examples.get(question) ?? question.example.files();
    this.examples.set(question, files);
    return files;
  }

  private async run(signal: AbortSignal, update: (part: Partial<State>) => void): Promise<Stage> {
    const { question, reading, ticked, setting, files: known } = this.state;
    const files: DataFile[] = [];
    for (const file of this.wantedFiles()) {
      files.push(known.find((read) => read.file === file) ?? (await openFile(file, reading, signal)));
      update({ files: [...files] });
    }
    if (question === undefined) return { kind: 'needs-question' };
    if (question.needsTwoFiles && files.length < 2) return { kind: 'needs-second-file' };
    const controls = { signal, onProgress: (progress: Progress) => update({ stage: { kind: 'working', progress } }) };
    return {
      kind: 'answered',
      answer: await question.ask({ files, reading, ticked, setting, pool: this.pool, controls }),
    };
  }
}

function failure(error: unknown): Stage {
  return { kind: 'failed', message: error instanceof Error ? error.message : String(error) };
}
