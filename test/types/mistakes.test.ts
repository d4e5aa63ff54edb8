import { rootCompiler } from './compile.js';
import { describeMistakes } from './mistakes.js';

describeMistakes('6.0', rootCompiler);
