// The Start-up tab: a bar for each build and `start` hook.
import type { PageData } from '../inspect/snapshot';
import { duration, plural, startupSummary } from '../text';
import { classes, html, setChildren } from './dom';
import type { Model } from './model';

type Startup = NonNullable<PageData['startup']>;

/** With more steps than this, those under a millisecond are hidden at first. */
const MOST_ROWS = 40;

/** Round times, about five of them, from zero to `total`. */
function ticksUpTo(total: number): number[] {
  const magnitude = 10 ** Math.floor(Math.log10(total / 6));
  const interval = [1, 2, 5, 10].map((each) => each * magnitude).find((each) => total / each <= 6)!;
  return Array.from({ length: Math.floor(total / interval) + 1 }, (_, i) => i * interval);
}

export class Timeline {
  readonly element: HTMLElement;
  private readonly rows: { id: string | undefined; element: HTMLElement; isMinor: boolean }[];

  constructor(model: Model, startup: Startup, select: (id: string) => void) {
    const total = Math.max(startup.duration, 0.1);
    const percent = (time: number): string => `${(100 * time) / total}%`;
    const critical = new Set(startup.criticalPath);
    this.rows = startup.steps.map((step, index) => {
      const { key, phase, began, ended, status } = step;
      const service = model.named(key);
      const element = html(
        'button',
        {
          class: classes('step', service?.colour, critical.has(index) && 'critical', status !== 'done' && 'broken'),
          title: `${phase} ${key}, from ${duration(began)} to ${duration(ended)}${critical.has(index) ? ', on the critical path' : ''}`,
          onclick: service && (() => select(service.id)),
        },
        html(
          'span',
          { class: 'label' },
          html('i', { class: 'dot' }),
          html('span', { class: 'name' }, key),
          html('small', {}, phase),
        ),
        html(
          'span',
          { class: 'track' },
          html('span', { class: 'bar', style: `left:${percent(began)};width:${percent(ended - began)}` }),
        ),
        html('span', { class: 'time' }, status !== 'done' && html('b', {}, `${status} `), duration(ended - began)),
      );
      return { id: service?.id, element, isMinor: ended - began < 1 && status === 'done' && !critical.has(index) };
    });

    const ticks = ticksUpTo(total).map((time) =>
      html(
        'span',
        { class: 'tick', style: `left:${percent(time)}` },
        time >= 1000 ? `${time / 1000} s` : `${+time.toFixed(2)} ms`,
      ),
    );
    const list = html('div', { class: 'steps' });
    const showAll = html('input', { type: 'checkbox', onchange: () => fillList() });
    showAll.checked = this.rows.length <= MOST_ROWS;
    const fillList = (): void =>
      setChildren(
        list,
        html('div', { class: 'axis' }, ...ticks),
        ...this.rows.map((row) => (showAll.checked || !row.isMinor) && row.element),
      );
    fillList();

    const minor = this.rows.filter(({ isMinor }) => isMinor).length;
    const why =
      startup.steps.length === 0 && model.data.problems.length > 0
        ? 'The wiring has errors, so nothing was built.'
        : 'Error messages may hold values, so they were printed and not saved here.';
    this.element = html(
      'section',
      { class: 'timeline' },
      html('h2', { class: classes(startup.outcome !== 'started' && 'broken') }, startupSummary(startup)),
      startup.outcome !== 'started' && html('p', { class: 'hint' }, why),
      html(
        'div',
        { class: 'legend' },
        html(
          'span',
          { class: 'critical' },
          html('i', { class: 'bar' }),
          'critical path: the steps that decided when it ended',
        ),
        html('span', {}, html('i', { class: 'bar' }), 'other steps'),
        minor > 0 && html('label', {}, showAll, `${plural(minor, 'step')} under 1 ms`),
      ),
      list,
    );
  }

  show(selected: string | undefined): void {
    for (const { id, element } of this.rows)
      element.setAttribute('aria-current', String(id !== undefined && id === selected));
  }
}
