import { Container } from 'mortise-di';
import { Line, Report, Section, type LineData, type Renders, type SectionData } from './report.js';

export const wiring = new Container()
  .strict()
  .registerValue('formatMoney', (cents: number) => `$${(cents / 100).toFixed(2)}`)
  .registerFactory('lineFactory', ({ formatMoney }, data: LineData): Renders => new Line(formatMoney, data))
  .registerFactory('sectionFactory', ({ lineFactory }, data: SectionData): Renders => new Section(lineFactory, data))
  .registerFactory('reportFactory', ({ sectionFactory }, data: SectionData[]) => new Report(sectionFactory, data));
