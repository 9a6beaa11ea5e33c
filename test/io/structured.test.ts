import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { Matrix } from '../../src/index.js';
import { readSignals, readTable, writeCsv, writeJson } from '../../src/io/index.js';
import { ARFF, namesIn, rowsOf, WORKBOOK } from '../support/files.js';
import { expectError } from '../support/plain.js';

const ROWS = [
  [1.5, -2],
  [0.5, 4],
  [3, 0],
];
const RECORDS = ROWS.map(([a, b]) => ({ a, b }));
const CSV = 'a,b\n1.5,-2\n0.5,4\n3,0\n';
const text = (bytes) => Buffer.from(bytes).toString();

it.each([
  ['records', RECORDS],
  ['rows under a header', [['a', 'b'], ...ROWS]],
  ['columns', { a: [1.5, 0.5, 3], b: ['-2', '4', '0'], unit: 'mV' }],
  ["pandas' columns", { a: { 0: 1.5, 1: 0.5, 2: 3 }, b: { 0: -2, 1: 4, 2: 0 } }],
  ["pandas' index", { ...RECORDS }],
  ["pandas' split", { columns: ['a', 'b'], index: [0, 1, 2], data: ROWS }],
  ['a wrapper', { count: 3, results: RECORDS }],
  ['a Matrix', Matrix.from(RECORDS)],
  ['series', { series: ['a', 'b'].map((label, j) => ({ label, raw: ROWS.map((row) => row[j]) })) }],
])('reads JSON of %s', (_, value) => {
  const table = readTable(JSON.stringify(value, null, 1));
  expect([table.format, namesIn(table), rowsOf(table)]).toEqual(['json', ['a', 'b'], ROWS]);
});

it.each([
  ['JSON Lines', RECORDS.map((record) => `${JSON.stringify(record)}\r\n`).join('')],
  ['JSON under a comment', `// exported\n${JSON.stringify(RECORDS)}`],
  ['gzip', gzipSync(CSV)],
  ['gzip in two members', Buffer.concat([gzipSync(CSV.slice(0, 9)), gzipSync(CSV.slice(9))])],
  ['a ZIP archive from a Mac', zipSync({ 'x.csv': Buffer.from(CSV), '__MACOSX/._x.csv': Buffer.from('\0') })],
  ['an ArrayBuffer', new TextEncoder().encode(CSV).buffer],
])('reads %s', (_, content) => {
  const table = readTable(content);
  expect([namesIn(table), rowsOf(table)]).toEqual([['a', 'b'], ROWS]);
});

it("flattens records, keeps long identifiers, and takes Python's NaN and absent keys for gaps", () => {
  const table = readTable('[{"id":12345678901234567891,"at":{"x":1,"v":[2,3]},"s":"NaN x"},{"id":7,"at":{"x":NaN}}]');
  expect(namesIn(table)).toEqual(['id', 'at.x', 'at.v.1', 'at.v.2', 's']);
  expect(text(writeCsv(table))).toBe('id,at.x,at.v.1,at.v.2,s\n12345678901234567891,1,2,3,NaN x\n7,,,,\n');
});

it.each([
  ['[[1,2],[3],[4,5]]', /Row 2 has 1 value/],
  ['{"a":[1,2],"b":[1]}', /"b" has 1 value/],
  ['{"a":1}\n{"a":2\n', /Line 2 is not valid JSON/],
  ['[{"a":1},', /not valid JSON/],
  ['[[[1]]]', /Flatten/],
  ['<!DOCTYPE html><p>404', /web page/],
  [Buffer.from('\xd0\xcf\x11\xe0\0\0', 'latin1'), /Save it as plain .xlsx/],
  [zipSync({ 'x.csv': Buffer.from(CSV), 'y.csv': Buffer.from(CSV) }), /"x.csv", "y.csv".*--array/],
  [ARFF.replace('?,sunny,0', '1,sunny'), /Line 8 has 2 values/],
])('refuses %s', (content, message) => {
  expectError(() => readTable(content), 'invalid-file', message);
});

it('writes JSON that holds every column', () => {
  const columns = [
    { name: 'a', values: [1, NaN] },
    { name: 'a', values: ['"', 'é'] },
  ];
  expect(JSON.parse(text(writeJson({ columns })))).toEqual([
    { a: 1, 'a (2)': '"' },
    { a: null, 'a (2)': 'é' },
  ]);
  expect(text(writeJson(RECORDS.slice(2), { lines: true }))).toBe('{"a":3,"b":0}\n');
});

it('reads dense and sparse ARFF', () => {
  const table = readTable(ARFF);
  expect(namesIn(table)).toEqual(['air temp', 'outlook', 'play']);
  expect(rowsOf(table)).toEqual([
    [1.5, 'light rain', 1],
    [NaN, 'sunny', 0],
    [-2, 'sunny', 1],
  ]);
});

describe('a workbook', () => {
  it('gives the table under a title, on the first sheet that has one', () => {
    const table = readTable(WORKBOOK);
    expect(namesIn(table)).toEqual(['day', 'a & é', 'b']);
    expect(rowsOf(table)).toEqual([
      ['2024-01-01', 1.5, 2],
      ['2024-01-01 18:00:00', -0.03, NaN],
      ['2024-01-03', 7, NaN],
    ]);
    expect(table.notes).toEqual([
      expect.stringMatching(/"Data", and not "Cover"/),
      expect.stringMatching(/line 1 above/),
    ]);
  });

  it("names a gap by the sheet's row, and a wrong sheet by the nearest", () => {
    expectError(() => readSignals(WORKBOOK, { sheet: 2 }), 'invalid-input', /Line 5 has a missing value in column 3/);
    expectError(() => readTable(WORKBOOK, { sheet: 'Date' }), 'invalid-option', /Did you mean "Data"/);
  });
});

it('turns a table that has a channel in each row', () => {
  const table = readTable('name,0.1,0.2,0.3\na,1.5,0.5,3\nb,-2,4,0\n', { transpose: true, header: true });
  expect([namesIn(table), rowsOf(table)]).toEqual([['name', 'a', 'b'], ROWS.map((row, i) => [(i + 1) / 10, ...row])]);
});
