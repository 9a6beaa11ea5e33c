import type { Command } from 'commander';
import { type EnrolledSpeakers, enrolRules, enrolSpeakers } from '../../audio/speakers/enrol.js';
import { count, MercerError, quote } from '../../core/errors.js';
import { wholeNumber } from '../../core/options.js';
import { saveModel } from '../../models/saved/save.js';
import { displayName, numberBy } from '../arguments.js';
import { checkOutputs, writeOutput } from '../files.js';
import { alignColumns, printJson, printLines, withProgress } from '../terminal.js';
import { findRecordings, inUsersTerms, readRecordings, speakersOf } from './recordings.js';

interface Flags {
  readonly save: string;
  readonly adapt?: readonly string[];
  readonly nameWord?: number;
  readonly analysisRate?: number;
  readonly subtractMean?: boolean;
  readonly seed?: number;
  readonly json?: boolean;
}

function summary(
  { speakers, seconds, validation, weightSpread }: EnrolledSpeakers,
  names: readonly string[],
): string[] {
  const rows = speakers.map((speaker, k) => [
    String(speaker),
    String(names.filter((name) => name === speaker).length),
    seconds[k].toFixed(1),
  ]);
  return [
    '',
    ...alignColumns([['speaker', 'files', 'seconds of speech'], ...rows], 2),
    '',
    ...(validation
      ? [
          `From 0.3 s of held-out speech, the speaker was right ${(100 * (1 - validation.error)).toFixed(0)}% of the time.`,
        ]
      : []),
    ...(weightSpread !== undefined
      ? [`Adapted to the unlabelled sound; the weights have a spread of ${weightSpread.toFixed(2)}.`]
      : []),
  ];
}

async function run(paths: readonly string[], flags: Flags): Promise<void> {
  const { save, analysisRate, subtractMean, seed } = flags;
  const [files, recent] = [findRecordings(paths), findRecordings(flags.adapt ?? [])];
  checkOutputs([...files, ...recent], { save });
  const [sounds, unlabelled] = [await readRecordings(files), await readRecordings(recent)];
  const { names, rule } = speakersOf(files, flags.nameWord);
  if (new Set(names).size < 2)
    throw new MercerError(
      'degenerate-data',
      `By ${rule}, the only speaker is ${quote(names[0])}. Give each speaker a folder, or say with --name-word which word is the name.`,
    );
  const adaptTo = recent.length > 0 ? unlabelled : undefined;
  const model = inUsersTerms({ sounds: files.map(displayName), adaptTo: recent.map(displayName) }, () =>
    withProgress((onProgress) =>
      enrolSpeakers(sounds, names, { adaptTo, analysisRate, subtractMean, seed, onProgress }),
    ),
  );
  writeOutput(save, [saveModel(model), '\n']);
  const { speakers, seconds, validation, weightSpread, diagnostics } = model;
  const notes = [...sounds, ...unlabelled].flatMap((sound) => sound.notes);
  if (flags.json)
    printJson({
      files,
      names,
      speakers,
      seconds: Array.from(seconds),
      validation: validation ?? null,
      weightSpread: weightSpread ?? null,
      notes,
      diagnostics,
    });
  else
    printLines([
      `Read ${count(files.length, 'file')} of ${count(speakers.length, 'speaker')}, named by ${rule}.`,
      ...notes,
      ...summary(model, names),
      `Wrote ${save}.`,
    ]);
  printLines(
    diagnostics.warnings.map(({ message }) => `warning: ${message}`),
    process.stderr,
  );
}

export function addEnrolCommand(speakers: Command): void {
  speakers
    .command('enrol')
    .alias('enroll')
    .summary('learn the voices in labelled recordings')
    .description(
      "Learns voices. A recording's speaker is its folder; or, if all share one, the first word of its name.",
    )
    .argument('<recordings...>', 'WAV files, or folders of them')
    .requiredOption('--save <file>', 'write the model as JSON, for mercer speakers identify or loadModel')
    .option(
      '--name-word <number>',
      "which word of a file's name is the speaker; words end at _, - or a space",
      numberBy(wholeNumber(1)),
    )
    .option('--adapt <recordings...>', 'unlabelled recordings like those to come')
    .option(
      '--analysis-rate <hertz>',
      'the rate to lower all sound to (default: the lowest, and at most 16000)',
      numberBy(enrolRules.analysisRate),
    )
    .option('--subtract-mean', "ignore the microphone's colour; for recordings of several seconds each")
    .option('--seed <number>', 'seed of the random choices (default: 0)', numberBy(enrolRules.seed))
    .option('--json', 'print the result as JSON instead of a summary')
    .addHelpText('after', '\nExample:\n  mercer speakers enrol host.wav guest.wav --save voices.json')
    .action(run);
}
