// The one thing that a question lets the user set.

import type { Table } from '../../io/table.js';
import { shorten } from '../../plot/svg.js';
import type { Setting } from '../questions/question.js';
import type { Session } from '../session.js';
import { make, part, type View, whenChanged } from './dom.js';

const MOST_OPTIONS = 2000;

/** A control under its label and the flag by which messages name it. */
export function field(label: string, flag: string, control: HTMLElement): HTMLElement {
  return make('label', { class: 'field' }, make('span', {}, `${label} `, make('code', {}, flag)), control);
}

function controlFor({ kind }: Setting, { columns }: Table): HTMLInputElement | HTMLSelectElement {
  if (kind === 'count') return make('input', { type: 'number', min: '1', step: '1', placeholder: 'automatic' });
  const options = columns
    .slice(0, MOST_OPTIONS)
    .map(({ name, position }) => make('option', { value: String(position) }, shorten(name, 40)));
  return make('select', {}, make('option', { value: '' }, 'automatic'), ...options);
}

export function settingView(session: Session): View {
  return whenChanged(
    ({ question, files }) => [question, files.at(0)],
    ({ question, files, setting: value }) => {
      const setting = question?.setting;
      if (setting === undefined || files.length === 0) {
        part('setting').replaceChildren();
        return;
      }
      const control = controlFor(setting, files[0].table);
      control.value = String(value ?? '');
      control.addEventListener('change', () =>
        session.change({ setting: control.value === '' ? undefined : Number(control.value) }),
      );
      part('setting').replaceChildren(field(setting.label, setting.flag, control));
    },
  );
}
