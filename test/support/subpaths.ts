import { NODE_ONLY } from '../../scripts/lint-rules.mjs';
import { specifierOf, SUBPATHS } from '../../scripts/subpaths.mjs';

/** What a user can import in any runtime. */
export const PORTABLE = SUBPATHS.filter((subpath) => !NODE_ONLY.includes(`src/${subpath}`)).map(specifierOf);
