import { expect, it } from 'vitest';
import { mercer, ROOT } from '../support/command.js';
import { gaussian } from '../support/plain.js';

const TABLE = `a,b\n${gaussian(400, 2).join('\n')}`;

it('prints the same with one thread, with two, and when it chooses for itself', () => {
  const outputs = [['--workers', '1'], ['--workers', '2'], []].map(
    (flags) => mercer(ROOT, ['test', '-', '--permutations', '99999', '--json', ...flags], TABLE).stdout,
  );
  expect(JSON.parse(outputs[0]).permutations).toBe(99999);
  expect(new Set(outputs).size).toBe(1);
});

it("keeps the command's words in an error from a thread", () => {
  const run = (workers) => mercer(ROOT, ['reduce', '-', '--components', '9', '--workers', workers], TABLE);
  expect(run('2')).toMatchObject({ status: 2, stderr: run('1').stderr });
  expect(run('2').stderr).toMatch(/--components/);
});
