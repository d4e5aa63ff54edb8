import { describeMistakes } from '../../types/mistakes.js';
import { compilers } from './compilers.js';

// The root's own tests cover 6.0.
for (const version of ['5.2', '7.1']) describeMistakes(version, compilers[version]);
