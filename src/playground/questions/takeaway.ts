// Puts a result beside the command and the program that give it.

import type { Model } from '../../models/saved/kinds.js';
import { commandLine } from '../code/command.js';
import { type Script, scriptText } from '../code/script.js';
import { outputName } from '../files/output.js';
import type { Request, Takeaway } from './question.js';

interface Recipe {
  readonly command: string;
  readonly flags: Parameters<typeof commandLine>[2];
  readonly script: Script;
  /** The end of the result's name, such as "sources.csv". */
  readonly ending: string;
  readonly content: () => Promise<Blob>;
  readonly model?: Model;
}

export function takeawayOf({ files, reading }: Request, recipe: Recipe): Takeaway {
  const { command, flags, script, ending, content, model } = recipe;
  const sources = files.map(({ file }) => file);
  const out = outputName(sources[0], ending);
  const saved = model && { name: outputName(sources[0], 'model.json'), fitted: model };
  return {
    result: { name: out, content },
    model: saved,
    command: commandLine(command, sources, { ...reading, ...flags, out, save: saved?.name }),
    script: scriptText(script, out, saved?.name),
  };
}
