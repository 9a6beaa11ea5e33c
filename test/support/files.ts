// Files built byte by byte from the formats' specifications, without the writers under test.

import { strToU8, zipSync } from 'fflate';

export const rowsOf = ({ rows, columns }) =>
  Array.from({ length: rows }, (_, i) => columns.map(({ values }) => values[i]));
export const namesIn = ({ columns }) => columns.map(({ name }) => name);

export function npyFile(descr, shape, body, fortran = false) {
  const header = `{'descr': ${descr.startsWith('[') ? descr : `'${descr}'`}, 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.map((n) => `${n},`).join(' ')}), }\n`;
  const data = Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, 'latin1'),
    data,
  ]);
}

export function wavFile({ tag = 1, channels = 1, bytes = 2, big = false, before = Buffer.alloc(0) }, body) {
  const number = (value, width) => {
    const field = Buffer.alloc(width);
    field[big ? 'writeUIntBE' : 'writeUIntLE'](value, 0, width);
    return field;
  };
  const chunk = (name, ...parts) =>
    Buffer.concat([Buffer.from(name), number(Buffer.concat(parts).length, 4), ...parts]);
  const format = [number(tag, 2), number(channels, 2), number(8000, 4), number(8000 * channels * bytes, 4)];
  const fmt = chunk('fmt ', ...format, number(channels * bytes, 2), number(8 * bytes, 2));
  return chunk(big ? 'RIFX' : 'RIFF', Buffer.from('WAVE'), fmt, before, chunk('data', Buffer.from(body)));
}

/** Two records of a second. Each signal has `levels` for both; one level is half a unit, and level 0 is 10. */
export function edfFile(signals, { bdf = false } = {}) {
  const width = bdf ? 3 : 2;
  const all = [...signals, { label: bdf ? 'BDF Annotations' : 'EDF Annotations', levels: Array(40).fill(0) }];
  const each = (size, text) => all.map((signal) => String(text(signal)).padEnd(size)).join('');
  const header = [
    `${bdf ? '\xffBIOSEMI' : '0       '}${'P-17 X X X'.padEnd(80)}${'Startdate X'.padEnd(80)}02.03.2114.05.06`,
    `${String(256 * (all.length + 1)).padEnd(8)}${'EDF+C'.padEnd(44)}2       1       ${String(all.length).padEnd(4)}`,
    each(16, ({ label }) => label) + each(80, () => 'AgCl') + each(8, () => 'uV'),
    each(8, () => -490) + each(8, () => 510) + each(8, () => -1000) + each(8, () => 1000),
    each(80, () => '') + each(8, ({ levels }) => levels.length / 2) + each(32, () => ''),
  ].join('');
  const records = [0, 1].flatMap((record) => {
    const parts = signals.map(({ levels }) => {
      const own = levels.slice((record * levels.length) / 2, ((record + 1) * levels.length) / 2);
      const part = Buffer.alloc(width * own.length);
      own.forEach((level, i) => part.writeIntLE(level, width * i, width));
      return part;
    });
    const notes = Buffer.alloc(20 * width);
    notes.write(`+${record}\x14\x14\0${record === 1 ? '+1.5\x150.25\x14Éveil\x14\0' : ''}`);
    return [...parts, notes];
  });
  return Buffer.concat([Buffer.from(header, 'latin1'), ...records]);
}

/** `sheets` maps names to the XML of their rows. Style 1 is a date, and style 2 a number with a unit. */
export function xlsxFile(sheets, strings = []) {
  const names = Object.keys(sheets);
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="r"><sheets>${names.map((name, k) => `<sheet name="${name}" r:id="id${k}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, k) => `<Relationship Id="id${k}" Target="worksheets/s${k}.xml"/>`).join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si>${text}</si>`).join('')}</sst>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0&quot; mm&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      names.map((name, k) => [
        `xl/worksheets/s${k}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])));
}

export const WORKBOOK = xlsxFile(
  {
    Cover: '<row r="1"><c r="A1" t="inlineStr"><is><t>Read me</t></is></c></row>',
    Data: `<row r="1"><c r="B1" t="s"><v>0</v></c></row>
      <row r="3"><c r="B3" t="s"><v>1</v></c><c r="C3" t="s"><v>2</v></c><c r="D3" t="str"><v>b</v></c></row>
      <row r="4"><c r="B4" s="1"><v>45292</v></c><c r="C4" s="2"><v>1.5</v></c><c r="D4"><f>1+1</f><v>2</v></c></row>
      <row r="5"><c r="B5" s="1"><v>45292.75</v></c><c r="C5"><v>-3E-2</v></c><c r="E5" s="2"/></row>
      <row r="6"><c r="B6" s="1"><v>45294</v></c><c r="C6" t="inlineStr"><is><t>7</t></is></c><c r="D6" t="e"><v>#DIV/0!</v></c></row>`,
  },
  ['<t>Trial 7</t>', '<t>day</t>', '<r><t>a &amp;</t></r><r><t> é</t></r><rPh><t>x</t></rPh>'],
);

export const ARFF = `% a comment
@RELATION weather
@attribute 'air temp' NUMERIC
@attribute outlook {sunny, 'light rain'}
@attribute play {0,1}
@data
1.5, 'light rain', 1 % why not
?,sunny,0
{0 -2, 2 1}
`;
