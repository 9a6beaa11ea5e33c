import { requireMemory, scope } from '../../bindings/workspace.js';
import { type Diagnostics, makeDiagnostics, reporter, type RunOptions } from '../core/diagnostics.js';
import { count, MercerError } from '../core/errors.js';
import { matrixRule, oneOf, readOptions, type Rules, runRules, wholeNumber } from '../core/options.js';
import { Random } from '../core/random.js';
import { isConstant, readPaired, refuseIdentifiers, type TableInput, type Variables } from '../core/variables.js';
import { conditionalTest, multiscaleTest } from '../dependence/independence/multiscale.js';
import { MOST_PERMUTATIONS } from '../dependence/independence/permutation.js';
import { lsmiSides, permutationTest } from '../dependence/lsmi/index.js';
import { measureHSIC, measureKGV } from '../dependence/measures.js';

export const INDEPENDENCE_METHODS = ['multiscale', 'hsic', 'kgv', 'lsmi'] as const;
export type IndependenceMethod = (typeof INDEPENDENCE_METHODS)[number];

export interface TestIndependenceOptions extends RunOptions {
  /** `'multiscale'` is HSIC on ranks at several bandwidths. The others use one bandwidth each. Default: `'multiscale'`. */
  readonly method?: IndependenceMethod;
  /** Test what is left of the relation once these columns are known. It needs the default method. */
  readonly given?: TableInput;
  /** The p-value is a multiple of 1/(1 + this). Default: 999. */
  readonly permutations?: number;
}

export interface IndependenceTest {
  /** For `'multiscale'`, roughly how many standard deviations the dependence stands above chance. Otherwise the measure. */
  readonly statistic: number;
  /** Small when x and y are related. Exact for independent rows; approximate with `given`. */
  readonly pValue: number;
  readonly method: IndependenceMethod;
  readonly permutations: number;
  readonly diagnostics: Diagnostics;
}

export const testIndependenceRules: Rules<TestIndependenceOptions> = {
  method: oneOf(INDEPENDENCE_METHODS),
  given: matrixRule,
  permutations: wholeNumber(1, MOST_PERMUTATIONS),
  ...runRules,
};

const CALLER = 'testIndependence';

function runTest(
  tables: readonly Variables[],
  method: IndependenceMethod,
  options: RunOptions & { permutations: number },
): { statistic: number; pValue: number } {
  const [x, y] = tables;
  const random = new Random(options.seed);
  if (x.columns.every(isConstant) || y.columns.every(isConstant)) return { statistic: 0, pValue: 1 };
  if (method === 'lsmi') {
    const { statistic, pValue } = scope(() =>
      permutationTest(lsmiSides(CALLER, tables, options, random), options, random),
    );
    return { statistic, pValue };
  }
  if (method !== 'multiscale') {
    const { value, pValue = 1 } = (method === 'hsic' ? measureHSIC : measureKGV)(CALLER, tables, options);
    return { statistic: value, pValue };
  }
  requireMemory(160 * x.rows, `${CALLER} on ${count(x.rows, 'row')}`, 'Test a sample of the rows');
  const run = { draws: options.permutations, random, report: reporter(options) };
  const given = tables.at(2);
  const { score, pValue } =
    given && !given.columns.every(isConstant) ? conditionalTest(x, y, given, run) : multiscaleTest(x, y, run);
  return { statistic: Math.max(0, score), pValue };
}

/**
 * Are x and y related, in any way? Each may be numbers, labels, or several columns of both.
 *
 * @example
 * testIndependence(dose, response).pValue;
 * testIndependence(iceCream, drownings, { given: temperature }).pValue;
 */
export function testIndependence(x: TableInput, y: TableInput, options?: TestIndependenceOptions): IndependenceTest {
  const {
    method = 'multiscale',
    given,
    permutations = 999,
    ...run
  } = readOptions(CALLER, options, testIndependenceRules);
  if (given !== undefined && method !== 'multiscale') {
    throw new MercerError(
      'invalid-option',
      `${CALLER}: the method '${method}' has no p-value with given. Leave method out.`,
    );
  }
  const tables = given === undefined ? readPaired(CALLER, { x, y }) : readPaired(CALLER, { x, y, given }, 10);
  tables.forEach(refuseIdentifiers);
  const conditions = tables.at(2)?.columns.length ?? 0;
  const message = `${count(tables[0].rows, 'row')} are few to allow for ${count(conditions, 'given column')}, so the p-value may be too small. Use more rows, or fewer such columns.`;
  const warnings = tables[0].rows < 50 * conditions ? [{ code: 'few-rows', message }] : [];
  return Object.freeze({
    ...runTest(tables, method, { ...run, permutations }),
    method,
    permutations,
    diagnostics: makeDiagnostics(true, 0, warnings),
  });
}
