// An order as it lies in the queue: small JSON, which names its data by their hashes.

import { createHash } from 'node:crypto';
import { version } from '../../bindings/generated/version.js';
import { MercerError, quote } from '../core/errors.js';
import { isRecord } from '../core/input.js';
import type { Call, JobRange, Report } from '../parallel/messages.js';

export interface JobMessage {
  readonly version: string;
  /** Whose list the replies go to. */
  readonly caller: string;
  readonly call: Omit<Call, 'args'> & { readonly args: readonly string[] };
  readonly known: readonly (readonly [number, string])[];
  readonly jobs?: JobRange | undefined;
}

export interface Answer {
  readonly jobId: string;
  readonly report: Report;
}

export const hashOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

export const isId = (value: unknown): value is string => typeof value === 'string' && /^[a-z\d]{1,64}$/.test(value);
const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && Number(value) >= 0;
const isListOf = (value: unknown, test: (entry: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(test);

function isRange(jobs: unknown): boolean {
  if (!isRecord(jobs) || ![jobs.stage, jobs.first, jobs.count, jobs.total].every(isCount)) return false;
  return Number(jobs.first) + Number(jobs.count) <= Number(jobs.total);
}

/** The arguments themselves are checked by the function that they are for. */
export function checkMessage(message: Readonly<Record<string, unknown>>): JobMessage {
  if (message.version !== version)
    throw new MercerError(
      'unsupported-runtime',
      `A worker of Mercer ${version} refused a job from version ${quote(String(message.version))}. Run one version on all, or give each its own queue name.`,
    );
  const { call, known, jobs } = message;
  const wellFormed =
    isRecord(call) &&
    isId(call.id) &&
    typeof call.name === 'string' &&
    isListOf(call.args, isId) &&
    isCount(call.memoryLimit) &&
    typeof call.shareAbove === 'number' &&
    isListOf(known, (entry) => Array.isArray(entry) && isCount(entry[0]) && isId(entry[1])) &&
    (jobs === undefined || isRange(jobs));
  if (wellFormed) return message as unknown as JobMessage;
  throw new MercerError(
    'invalid-input',
    'A worker refused a job that is not well formed. Add jobs with connectQueue only.',
  );
}
