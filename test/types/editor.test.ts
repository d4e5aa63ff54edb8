import ts from 'typescript';
import { describeEditor } from './editor.js';

describeEditor(ts);
