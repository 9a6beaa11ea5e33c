// Downloads, and the code to copy.

import { saveModel } from '../../models/saved/save.js';
import type { Takeaway } from '../questions/question.js';
import type { Session } from '../session.js';
import { answerOf } from './answer.js';
import { button, download, make, part, setText, type View, whenChanged } from './dom.js';

const NOTICE_MILLISECONDS = 2000;
const TOKEN = /('(?:[^'\\\n]|\\.)*'|\/\/.*|\b(?:import|from|const|new|type|as)\b(?![):]))/;

function highlighted(script: string): (Node | string)[] {
  return script.split(TOKEN).map((piece, k) => {
    const kind = piece.startsWith("'") ? 'literal' : piece.startsWith('//') ? 'comment' : 'keyword';
    return k % 2 === 0 ? piece : make('span', { class: kind }, piece);
  });
}

function copyOnClick(control: HTMLElement, source: HTMLElement): void {
  const notify = (words: string): void => {
    setText(control.children[0], words);
    setTimeout(() => setText(control.children[0], 'Copy'), NOTICE_MILLISECONDS);
  };
  const copy = async (): Promise<void> => navigator.clipboard.writeText(source.textContent);
  control.addEventListener('click', () => {
    copy().then(
      () => notify('Copied'),
      () => {
        // The browser refused the clipboard, but the user's own keys still reach it.
        getSelection()?.selectAllChildren(source);
        notify('Selected');
      },
    );
  });
}

export function takeawayView(session: Session): View {
  for (const id of ['script', 'command']) copyOnClick(part(`copy-${id}`), part(id));

  const offer = (kind: string, what: string, { name, content }: Takeaway['result']): HTMLElement => {
    const save = async (): Promise<void> => {
      if (control.ariaBusy === 'true') return;
      control.ariaBusy = 'true';
      download(name, await content());
      control.ariaBusy = 'false';
    };
    const onClick = (): void => void save().catch((error: unknown) => session.fail(error));
    const control = button(
      { class: kind },
      onClick,
      make('strong', {}, `Download the ${what}`),
      ' ',
      make('span', {}, name),
    );
    return control;
  };

  return whenChanged(
    (state) => [answerOf(state)],
    (state) => {
      const takeaway = answerOf(state)?.takeaway;
      part('takeaway').hidden = takeaway === undefined;
      if (takeaway === undefined) return;
      const { result, model, script, command } = takeaway;
      const examples = state.own.length > 0 ? [] : state.files;
      part('downloads').replaceChildren(
        offer('primary', 'result', result),
        ...(model
          ? [
              offer('', 'model', {
                name: model.name,
                content: () => Promise.resolve(new Blob([saveModel(model.fitted), '\n'])),
              }),
            ]
          : []),
        ...examples.map(({ file }) => offer('', 'example', { name: file.name, content: () => Promise.resolve(file) })),
      );
      part('script').replaceChildren(...highlighted(script));
      part('command').textContent = command;
    },
  );
}
