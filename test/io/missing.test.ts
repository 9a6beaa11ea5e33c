import { expect, it } from 'vitest';
import { readSignals } from '../../src/io/index.js';
import { expectError } from '../support/plain.js';

const FILE = 't,a,b,spare,note\n0,,5,,x\n1,8,NA,1,\n2,2,?,,y\n3,1,-1,2,z\n4,4,3,,w\n';
const read = (missing, file = FILE) => readSignals(file, { missing, columns: ['a', 'b'] });

it('refuses a gap with its line, row and column', () => {
  expectError(() => read(), 'invalid-input', /Line 2 has a missing value in column 2 \("a"\), row 1 .*--missing/);
});

it('drops the rows with gaps in the columns that are used, and no others', () => {
  const { data, notes, origin, time } = read('drop');
  expect([data.toArray(), origin.kept, [...time.values]]).toEqual([
    [
      [1, -1],
      [4, 3],
    ],
    [3, 4],
    [3, 4],
  ]);
  expect(notes).toContain('Dropped 3 rows with a missing value, of 5.');
});

it.each([
  ['fill', [2, 8, 2, 1, 4], [5, 3, 3, -1, 3]],
  ['interpolate', [8, 8, 2, 1, 4], [5, 3, 1, -1, 3]],
])('can %s, with a count', (missing, a, b) => {
  const { data, notes } = read(missing);
  expect([[...data.column(0)], [...data.column(1)]]).toEqual([a, b]);
  expect(notes[0]).toMatch(/^Filled 3 missing values in 2 columns/);
});

it('does not take a typing error for a gap, nor fill an empty column', () => {
  expectError(() => read('fill', FILE.replace('-1', '1O')), 'invalid-input', /Row 4 has "1O"/);
  expectError(() => read('fill', 'a,b,c\n1,,2\n0,,3\n'), 'invalid-input', /no value at all in column 2/);
});
