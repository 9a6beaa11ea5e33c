// Made-up tables, as the files that a user would drop.

import { range } from '../../core/lists.js';
import { Random } from '../../core/random.js';
import { writeCsv } from '../../io/write.js';
import { asFile } from '../files/output.js';

type Row = Readonly<Record<string, number | string>>;

export function tableFile(name: string, rows: number, rowAt: (i: number) => Row): File {
  const drawn = range(rows).map(rowAt);
  const rounded = (cell: number | string): number | string =>
    typeof cell === 'number' ? Number(cell.toFixed(3)) : cell;
  const columns = Object.keys(drawn[0]).map((key) => ({ name: key, values: drawn.map((row) => rounded(row[key])) }));
  return asFile(name, writeCsv({ columns }));
}

/** In the second month deliveries take longer, and more orders come from phones. */
export function orders(): File[] {
  const random = new Random(4);
  return ['may.csv', 'june.csv'].map((name, month) =>
    tableFile(name, 400, () => {
      const items = 1 + Math.floor(2 * random.exponential());
      return {
        items,
        total: Math.round(100 * items * (12 + 4 * random.gamma(2))) / 100,
        'delivery days': Math.round(random.gamma(4) * [0.8, 1.1][month]),
        device: random.uniform() < [0.45, 0.63][month] ? 'phone' : 'computer',
        age: Math.round(18 + 7 * random.gamma(3)),
        rating: 5 - Math.min(4, Math.floor(random.exponential())),
      };
    }),
  );
}

/** Every value is ordinary on its own, but a few fares do not fit their distance. */
export function trips(): File[] {
  const random = new Random(5);
  return [
    tableFile('trips.csv', 600, (i) => {
      const isOdd = i % 101 === 57;
      const km = isOdd ? 2 + 3 * random.uniform() + 10 * (i % 2) : 1 + 15 * random.uniform();
      const minutes = 4 + 2.2 * km + 2 * random.normal();
      const fare = 3 + 1.6 * (isOdd ? 17 - km : km) + 0.3 * minutes + 0.6 * random.normal();
      return { trip: `T${String(1001 + i)}`, km, minutes, fare };
    }),
  ];
}

/** Growth is best at a middling temperature, which no correlation would show. */
export function greenhouse(): File[] {
  const random = new Random(6);
  return [
    tableFile('greenhouse.csv', 500, () => {
      const [sunlight, watering] = [10 * random.uniform(), 4 * random.uniform()];
      const temperature = 14 + 1.4 * sunlight + 1.5 * random.normal();
      const soil = 20 + 9 * watering + 4 * random.normal();
      const growth = 6 - 0.06 * (temperature - 21) ** 2 + 0.1 * soil + 0.5 * random.normal();
      const harvest = 2 * growth + 1.5 * random.normal();
      return {
        sunlight,
        watering,
        temperature,
        'soil moisture': soil,
        growth,
        harvest,
        'pot price': 3 + random.uniform(),
      };
    }),
  ];
}

/** A grove, the ring around it, and a bent line beside them. */
export function trees(): File[] {
  const random = new Random(7);
  return [
    tableFile('trees.csv', 750, (i) => {
      const angle = 2 * Math.PI * random.uniform();
      const group = i % 5 < 2 ? 0 : i % 5 < 4 ? 1 : 2;
      const [east, north, spread] = [
        [50 + 34 * Math.cos(angle), 50 + 38 * Math.sin(angle), 2],
        [112 + 9 * Math.sin(angle), 8 + 13.5 * angle, 2],
        [50, 50, 5],
      ][group];
      return { 'east (m)': east + spread * random.normal(), 'north (m)': north + spread * random.normal() };
    }),
  ];
}

/** Two interlocking kinds, of which one row in fifty has a label. */
export function shells(): File[] {
  const random = new Random(8);
  return [
    tableFile('shells.csv', 500, (i) => {
      const [kind, angle] = [i % 2, Math.PI * random.uniform()];
      const [x, y] = kind ? [1 - Math.cos(angle), 0.5 - Math.sin(angle)] : [Math.cos(angle), Math.sin(angle)];
      return {
        'length (mm)': 30 + 10 * x + 0.8 * random.normal(),
        'weight (g)': 12 + 6 * y + 0.5 * random.normal(),
        species: i % 100 < 2 ? ['cockle', 'limpet'][kind] : '',
      };
    }),
  ];
}
