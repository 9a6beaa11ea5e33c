// The list of questions, and the heading of the one that is asked.

import { QUESTIONS } from '../questions/index.js';
import type { Session } from '../session.js';
import { button, make, part, setText, type View, whenChanged } from './dom.js';

export function questionsView(session: Session): View {
  const buttons = QUESTIONS.map((question) =>
    button(
      {},
      () => {
        session.ask(question);
        // On a phone the answer lies below the list.
        part('question').scrollIntoView({ block: 'nearest' });
      },
      make('strong', {}, question.title),
      make('span', {}, question.hint),
    ),
  );
  part('questions').append(...buttons.map((entry) => make('li', {}, entry)));
  return whenChanged(
    ({ question, own }) => [question, own],
    ({ question, own }) => {
      buttons.forEach((entry, k) => entry.setAttribute('aria-current', String(QUESTIONS[k] === question)));
      setText(part('question'), question?.title ?? 'Your file');
      part('story').hidden = own.length > 0;
      setText(part('story-text'), question?.example.story ?? '');
    },
  );
}
