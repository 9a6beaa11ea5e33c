// The answer's picture, details and warnings.

import type { Answer } from '../questions/question.js';
import type { Session, State } from '../session.js';
import { lookFor, place, watchLook } from './canvas.js';
import { make, part, table, type View, whenChanged } from './dom.js';
import { SignalViewer } from './signals/viewer.js';

export const answerOf = ({ stage }: State): Answer | undefined =>
  stage.kind === 'answered' ? stage.answer : undefined;

export function answerView(session: Session): View {
  const box = part('picture');
  let picture: Answer['picture'] | undefined;
  /** It lasts while sources are toggled, which keeps the zoom and the focus. */
  let viewer: SignalViewer | undefined;

  const draw = (): void => {
    if (typeof picture !== 'function') return viewer?.draw();
    const frame = make('div', { class: 'scroller', tabindex: '0', role: 'group', 'aria-label': 'Plot' });
    place(frame, picture(lookFor(box)));
    box.replaceChildren(frame);
  };
  watchLook(box, draw);

  return whenChanged(
    (state) => [answerOf(state)],
    (state) => {
      const answer = answerOf(state);
      picture = answer?.picture;
      part('findings').hidden = answer === undefined;
      if (answer === undefined) {
        viewer?.close();
        viewer = undefined;
        box.replaceChildren();
        return;
      }
      const { details = [], diagnostics, notes } = answer;
      part('details').replaceChildren(...(details.length > 1 ? [table('Details', details)] : []));
      part('warnings').replaceChildren(...diagnostics.warnings.map(({ message }) => make('li', {}, message)));
      const own = [...new Set(notes)].filter((note) => !state.files.some(({ table }) => table.notes.includes(note)));
      part('notes').replaceChildren(...own.map((note) => make('li', {}, note)));
      if (typeof picture === 'object') {
        viewer ??= new SignalViewer(box, picture, (source) => session.toggle(source));
        viewer.show(picture);
      } else draw();
    },
  );
}
