import ts from 'typescript-5.2';
import { describeEditor } from '../../types/editor.js';

describeEditor(ts);
