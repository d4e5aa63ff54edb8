// Three levels. Only a Line formats money, and neither Report nor Section hears of the formatter.

export interface LineData {
  label: string;
  cents: number;
}

export interface SectionData {
  title: string;
  lines: LineData[];
}

export interface Renders {
  render(): string;
}

export interface Creates<Data> {
  create(data: Data): Renders;
}

export type FormatMoney = (cents: number) => string;

export class Report {
  constructor(
    private readonly sectionFactory: Creates<SectionData>,
    private readonly sections: SectionData[],
  ) {}

  render(): string {
    return this.sections.map((section) => this.sectionFactory.create(section).render()).join('\n\n');
  }
}

export class Section {
  constructor(
    private readonly lineFactory: Creates<LineData>,
    private readonly data: SectionData,
  ) {}

  render(): string {
    return [`# ${this.data.title}`, ...this.data.lines.map((line) => this.lineFactory.create(line).render())].join(
      '\n',
    );
  }
}

export class Line {
  constructor(
    private readonly formatMoney: FormatMoney,
    private readonly data: LineData,
  ) {}

  render(): string {
    return `${this.data.label}: ${this.formatMoney(this.data.cents)}`;
  }
}
