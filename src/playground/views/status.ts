// Says how things stand: the answer's sentence, progress, or what went wrong.

import type { Session, State } from '../session.js';
import { part, setText, type View } from './dom.js';

function sentenceOf({ stage, files, own }: State): string {
  switch (stage.kind) {
    case 'answered':
      return stage.answer.sentence;
    case 'working':
      return files.length === 0 && own.length > 0 ? 'Reading…' : 'Working…';
    case 'needs-question':
      return `Read ${files[0].file.name}. Now choose a question.`;
    case 'needs-second-file':
      return `Drop the file to compare with ${files[0].file.name}.`;
    case 'cancelled':
      return 'Cancelled.';
    case 'failed':
      return '';
  }
}

export function statusView(session: Session): View {
  const [cancel, again, bar] = [part('cancel'), part('again'), part('bar')];
  cancel.addEventListener('click', () => {
    session.cancel();
    again.focus();
  });
  again.addEventListener('click', () => {
    session.change({});
    cancel.focus();
  });
  return (state) => {
    const { stage } = state;
    const progress = stage.kind === 'working' ? stage.progress : undefined;
    document.body.dataset.stage = stage.kind;
    setText(part('sentence'), sentenceOf(state));
    setText(part('problem'), stage.kind === 'failed' ? stage.message : '');
    if (stage.kind !== 'working' && document.activeElement === cancel) part('question').focus();
    part('progress').hidden = stage.kind !== 'working';
    again.hidden = stage.kind !== 'cancelled';
    setText(
      part('step'),
      progress ? `${progress.stage}: step ${String(progress.completed)} of at most ${String(progress.total)}` : '',
    );
    if (progress && progress.total > 0) bar.setAttribute('value', String(progress.completed / progress.total));
    else bar.removeAttribute('value');
  };
}
