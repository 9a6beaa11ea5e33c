// Starts the page.

import { createPool } from '../parallel/index.js';
import { QUESTIONS } from './questions/index.js';
import { Session } from './session.js';
import { answerView } from './views/answer.js';
import { dataView } from './views/data.js';
import { intakeView } from './views/intake.js';
import { questionsView } from './views/questions.js';
import { settingView } from './views/setting.js';
import { statusView } from './views/status.js';
import { takeawayView } from './views/takeaway.js';

/** Each thread holds a copy of the data. */
const MOST_WORKERS = 4;

const pool = createPool({ workers: Math.min(MOST_WORKERS, navigator.hardwareConcurrency || 1) });
const session: Session = new Session(pool, (state) => views.forEach((view) => view(state)));
const views = [intakeView, questionsView, settingView, statusView, answerView, takeawayView, dataView].map((make) =>
  make(session),
);
session.showExample(QUESTIONS[0]);
