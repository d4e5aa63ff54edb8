import { open, readFile, type FileHandle } from 'node:fs/promises';
import type { Log } from './config.js';

/** A file with one line for each sale. */
export class Journal {
  static async open(path: string, log: Log): Promise<Journal> {
    const file = await open(path, 'ax');
    log('journal: opened');
    return new Journal(path, file, log);
  }

  private constructor(
    private readonly path: string,
    private readonly file: FileHandle,
    private readonly log: Log,
  ) {}

  async append(line: string): Promise<void> {
    await this.file.appendFile(`${line}\n`);
  }

  read(): Promise<string> {
    return readFile(this.path, 'utf8');
  }

  async close(): Promise<void> {
    await this.file.close();
    this.log('journal: closed');
  }
}
