// The search box, and the list of services by module.
import { groupBy } from '../collections';
import { classes, html, setChildren } from './dom';
import type { Model, Service } from './model';

export function serviceButton(
  { id, colour, problems }: Service,
  note: string,
  select: (id: string) => void,
): HTMLElement {
  return html(
    'button',
    { class: classes('service', colour), title: id, onclick: () => select(id) },
    html('i', { class: 'dot' }),
    html('span', { class: 'name' }, id),
    problems.length > 0 && html('b', { class: 'alert', 'aria-label': 'has a problem' }, '!'),
    html('small', {}, note),
  );
}

export class ServiceList {
  readonly search = html('input', { type: 'search', placeholder: 'Search services', 'aria-label': 'Search services' });
  private readonly results = html('div', { class: 'results' });
  readonly element = html('nav', {}, html('label', {}, this.search, html('kbd', {}, '/')), this.results);
  private readonly buttons: ReadonlyMap<string, HTMLElement>;

  constructor(
    private readonly model: Model,
    select: (id: string) => void,
  ) {
    this.buttons = new Map(
      [...model.services].map(([id, service]) => [id, serviceButton(service, service.label, select)]),
    );
    this.search.addEventListener('input', () => this.filter());
    this.search.addEventListener('keydown', ({ key }) => {
      const matches = key === 'Enter' ? this.filter() : [];
      const best = matches.find(({ id }) => id.toLowerCase() === this.search.value.trim().toLowerCase()) ?? matches[0];
      if (best) select(best.id);
    });
    this.filter();
  }

  show(selected: string | undefined): void {
    for (const [id, button] of this.buttons) button.setAttribute('aria-current', String(id === selected));
    if (selected !== undefined) this.buttons.get(selected)!.scrollIntoView({ block: 'nearest' });
  }

  /** Lists the services whose name, module, lifetime or tags hold every word of the search, and gives them in order. */
  private filter(): Service[] {
    const words = this.search.value.toLowerCase().split(/\s+/);
    const matches = [...this.model.services.values()]
      .filter(({ id, module = '', label, tags }) => {
        const text = [id, module, label, ...tags].join(' ').toLowerCase();
        return words.every((word) => text.includes(word));
      })
      .sort(
        (a, b) => (a.module ?? '').localeCompare(b.module ?? '') || a.id.localeCompare(b.id, 'en', { numeric: true }),
      );
    const groups = [...groupBy(matches, ({ module }) => [module])].flatMap(([module, members]) => [
      html('h3', {}, module ?? 'Services', html('small', {}, String(members.length))),
      ...members.map(({ id }) => this.buttons.get(id)),
    ]);
    setChildren(this.results, ...groups, matches.length === 0 && html('p', { class: 'hint' }, 'No service matches.'));
    return matches;
  }
}
