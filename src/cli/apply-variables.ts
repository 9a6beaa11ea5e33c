// Applies the kinds of model that take numbers and categories.

import { count, MercerError } from '../core/errors.js';
import type { Matrix } from '../core/matrix.js';
import type { TableInput } from '../core/variables.js';
import { matchVariables } from '../io/match.js';
import type { Graph } from '../models/graph/index.js';
import type { Alignment, Projection, Regression } from '../models/mapped.js';
import type { Encoding } from '../numerics/encoding.js';
import type { Trace } from '../plot/traces.js';
import { displayName, readTableFile } from './arguments.js';
import { classColumn, plotScores, scoreColumns } from './scores.js';
import { deliver, namesOf, runTask, type TaskFlags } from './task.js';

type TableModel = Projection | Regression | Alignment | Graph;

interface Use {
  readonly encoding: Encoding;
  /** The results as named columns, and as fields of the JSON. */
  readonly apply: (table: TableInput) => { columns: Trace[]; json: Record<string, unknown> };
}

function asScores(scores: Matrix): ReturnType<Use['apply']> {
  return { columns: scoreColumns(scores), json: { components: scores.cols, projected: scores.toArray() } };
}

function asValues(name: string, field: string, values: Float64Array): ReturnType<Use['apply']> {
  return { columns: [{ name, values }], json: { [field]: Array.from(values) } };
}

function useOf(model: TableModel, name: string, view: number | undefined): Use {
  switch (model.kind) {
    case 'projection':
      return { encoding: model.map.encoding, apply: (table) => asScores(model.transform(table)) };
    case 'regression':
      return {
        encoding: model.map.encoding,
        apply: (table) => asValues('prediction', 'predictions', model.predict(table)),
      };
    case 'alignment':
      if (view === undefined || view > model.maps.length) {
        const views = `${name} aligns ${count(model.maps.length, 'view')}`;
        throw new MercerError(
          'invalid-option',
          `${views}. Say which the file holds with --view, from 1 to ${String(model.maps.length)}.`,
        );
      }
      return { encoding: model.maps[view - 1].encoding, apply: (table) => asScores(model.transform(table, view - 1)) };
    case 'graph':
      if (model.network === undefined)
        throw new MercerError(
          'invalid-model',
          `The graph in ${name} has no distributions to score rows by. Fit it again without --method undirected.`,
        );
      return {
        encoding: model.network.encoding,
        apply: (table) => asValues('log likelihood', 'logLikelihoods', model.logLikelihood(table)),
      };
  }
}

export async function applyToVariables(
  model: TableModel,
  modelFile: string,
  file: string,
  flags: TaskFlags & { readonly view?: number },
): Promise<void> {
  const { method, diagnostics } = model;
  const { encoding, apply } = useOf(model, displayName(modelFile), flags.view);
  const input = await readTableFile(file, flags, (table) => matchVariables(table, flags, encoding));
  const [used] = input.groups;
  // The columns are in the model's order by now, whatever they are called.
  const renamed = used.map(({ name, values }, j) => ({ name: encoding.names?.[j] ?? name, values }));
  const { columns, json } = runTask(flags, { X: displayName(file), table: displayName(file) }, () =>
    apply({ columns: renamed }),
  );
  const result = columns.length > 1 ? count(columns.length, 'component') : `the ${columns[0].name}`;
  const warnings = diagnostics.warnings.map((warning) => ({
    ...warning,
    message: `when the model was fitted: ${warning.message}`,
  }));
  deliver(
    {
      inputs: [{ file, ...input }],
      diagnostics: { ...diagnostics, warnings },
      summary: [`The ${method} model in ${displayName(modelFile)} gave ${result} for each row.`],
      json: { method, columns: namesOf(used), ...json },
      table: [...input.carried, ...columns],
      plot: () => plotScores(`New rows under the ${method} model`, columns, classColumn(input)),
    },
    flags,
  );
}
