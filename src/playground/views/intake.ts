// Takes the user's files, from the picker or from a drop anywhere on the page.

import { QUESTIONS } from '../questions/index.js';
import type { Session } from '../session.js';
import { part, setText, type View } from './dom.js';

function onPicked(id: string, take: (files: File[]) => void): void {
  const input = part(id) as HTMLInputElement;
  input.addEventListener('change', () => {
    const files = Array.from(input.files ?? []);
    // Or the same file, once mended, could not be picked again.
    input.value = '';
    if (files.length > 0) take(files);
  });
}

export function intakeView(session: Session): View {
  onPicked('file', (files) => session.open(files));
  onPicked('second-file', ([file]) => session.compareWith(file));
  const holdsFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes('Files') ?? false;
  addEventListener('dragover', (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    document.body.classList.add('dragging');
  });
  addEventListener('dragleave', () => document.body.classList.remove('dragging'));
  addEventListener('drop', (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove('dragging');
    session.open(Array.from(event.dataTransfer?.files ?? []));
  });

  let [asked] = QUESTIONS;
  part('examples').addEventListener('click', () => {
    session.showExample(asked);
    part('file').focus();
  });
  return ({ own, question, files }) => {
    asked = question ?? asked;
    part('own').hidden = own.length === 0;
    setText(part('own-names'), own.map(({ name }) => name).join(' and '));
    part('second').hidden = !question?.needsTwoFiles || own.length === 0 || files.length === 0;
  };
}
