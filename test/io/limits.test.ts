import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { MercerError } from '../../src/index.js';
import { READ_LIMITS, readTable } from '../../src/io/index.js';
import { ARFF, edfFile, npyFile, rowsOf, wavFile, WORKBOOK, xlsxFile } from '../support/files.js';
import { expectError, list } from '../support/plain.js';

const NPY = npyFile('<f4', [2, 3], Float32Array.of(1, 2, 3, 4, 5, 6), true);
const SIGNALS = [
  { label: 'a', levels: [1, 2, 3, 4] },
  { label: 'b', levels: [4, 0] },
];
const CHECKED = { gzip: gzipSync('a,b\n1,2\n3,4\n'), npz: zipSync({ 'x.npy': [NPY, { level: 0 }] }) };

it.each(
  Object.entries({
    ...CHECKED,
    npy: NPY,
    wav: wavFile(
      { channels: 2, bytes: 3 },
      list(24, (i) => i),
    ),
    edf: edfFile(SIGNALS),
    bdf: edfFile(SIGNALS, { bdf: true }),
    xlsx: WORKBOOK,
    arff: Buffer.from(ARFF),
    json: Buffer.from('{"columns":["a","b"],"data":[[1,2.5],[null,"x"]],"series":[{"raw":[1]}]}'),
    jsonl: Buffer.from('{"a":1,"b":{"c":[2,3]}}\n{"a":4,"b":null}\n'),
    csv: Buffer.from('sep=;\n# note\nt;"a";b\r\n0;1,5;NA\r\n1;2,5;"x\ny"\r\n'),
  }),
)('gives a table or invalid-file for %s with bytes changed or cut', (format, file) => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from('0199 -.,"{}[]\n')));
  const changes = fc.array(fc.tuple(fc.nat(file.length - 1), byte), { maxLength: 3 });
  fc.assert(
    fc.property(changes, fc.option(fc.nat(file.length), { freq: 2 }), (edits, cut) => {
      const bytes = Uint8Array.from(file).subarray(0, cut ?? file.length);
      for (const [at, value] of edits) bytes[at] = value;
      let table;
      try {
        table = readTable(bytes);
      } catch (error) {
        if (error instanceof MercerError && error.code === 'invalid-file') return;
        throw error;
      }
      expect(table.rows > 0 && table.columns.length > 0).toBe(true);
      expect(table.columns.every(({ values }) => values.length === table.rows)).toBe(true);
      if (format in CHECKED) expect(rowsOf(table)).toEqual(rowsOf(readTable(file)));
    }),
    { numRuns: 600 },
  );
});

it('refuses an archive that expands too far, whether or not it admits it', () => {
  const member = gzipSync(Buffer.alloc(READ_LIMITS.freeExpansionBytes + 1, '1\n'));
  expectError(() => readTable(member), 'too-large', /200 times its size/);
  expectError(() => readTable(Buffer.concat([member, gzipSync('1')])), 'too-large', /200 times its size/);
});

it('refuses too many columns or cells, and too long a line', () => {
  expectError(() => readTable('1,'.repeat(READ_LIMITS.columns + 1)), 'too-large', /100,000 columns/);
  expectError(() => readTable(npyFile('|u1', [1, 100_001], new Uint8Array(100_001))), 'too-large', /columns/);
  expectError(() => readTable('1'.repeat(READ_LIMITS.lineLength + 1)), 'too-large', /A line has more/);
  const wide = `<row><c r="XFD1"><v>1</v></c></row>${'<row><c><v>1</v></c></row>'.repeat(8000)}`;
  expectError(() => readTable(xlsxFile({ wide })), 'too-large', /125,000,000 cells/);
  expectError(() => readTable(npyFile('<f8', [1e9, 1e9], new Uint8Array(8))), 'invalid-file', /does not fit its shape/);
});
