// The side panel: the selected service, or else the problems of the whole wiring.
import { reach } from '../collections';
import type { GraphEdge, Problem } from '../inspect/snapshot';
import { duration } from '../text';
import { type Child, classes, html } from './dom';
import type { Model, Service } from './model';
import { serviceButton } from './service-list';

type Select = (id: string) => void;

const heading = (text: string, count: number): HTMLElement => html('h3', {}, text, html('small', {}, String(count)));

function problemCards(model: Model, problems: readonly Problem[], select: Select): Child[] {
  const cards = problems.map(({ code, severity, message, path }) => {
    const service = model.named(path[0]);
    const onclick = service && (() => select(service.id));
    return html('button', { class: classes('problem', severity), onclick }, html('b', {}, code), message);
  });
  return problems.length > 0 ? [heading('Problems', problems.length), ...cards] : [];
}

function neighbours(model: Model, { id }: Service, side: 'dependencies' | 'dependents', select: Select): HTMLElement {
  const [title, edges, end] =
    side === 'dependencies'
      ? (['Needs', model.links.from(id), 'to'] as const)
      : (['Needed by', model.links.to(id), 'from'] as const);
  const direct = new Set(edges.map((edge) => edge[end]));
  const indirect = [...reach([id], model.links[side]).keys()].slice(1).filter((each) => !direct.has(each));
  const row = (other: string, kind: GraphEdge['kind'] = 'direct'): HTMLElement =>
    serviceButton(model.get(other), kind === 'direct' ? model.get(other).label : kind, select);
  return html(
    'section',
    { class: side },
    heading(title, edges.length),
    ...edges.map((edge) => row(edge[end], edge.kind)),
    edges.length === 0 && html('p', { class: 'hint' }, 'Nothing.'),
    indirect.length > 0 &&
      html(
        'details',
        {},
        html('summary', {}, `${indirect.length} more, indirectly`),
        ...indirect.map((each) => row(each)),
      ),
  );
}

function describe(model: Model, service: Service, select: Select): Child[] {
  const steps = model.data.startup?.steps.filter(({ key }) => key === service.name) ?? [];
  return [
    html('h2', {}, service.id),
    html(
      'div',
      { class: 'chips' },
      html('span', { class: classes('chip', 'lifetime', service.colour) }, service.label),
      service.module !== undefined && html('span', { class: 'chip' }, `from ${service.module}`),
      ...service.tags.map((tag) => html('span', { class: 'chip' }, `#${tag}`)),
    ),
    service.opaque && html('p', { class: 'hint' }, 'Its provider is opaque: it may need more than is shown.'),
    ...problemCards(model, service.problems, select),
    neighbours(model, service, 'dependencies', select),
    neighbours(model, service, 'dependents', select),
    steps.length > 0 && html('h3', {}, 'Start-up'),
    ...steps.map(({ phase, began, ended, status }) =>
      html(
        'p',
        { class: 'fact' },
        `${phase}${status === 'done' ? '' : `, ${status}`}`,
        html('b', {}, duration(ended - began)),
      ),
    ),
  ];
}

export function details(model: Model, selected: string | undefined, select: Select): Child[] {
  if (selected !== undefined) return describe(model, model.get(selected), select);
  const mostNeeded = [...model.services.values()]
    .map((service) => ({ service, count: model.links.to(service.id).length }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count)
    .slice(0, 8);
  return [
    html('h2', {}, 'Overview'),
    html('p', { class: 'hint' }, 'Click a service to see what it needs, and what needs it.'),
    ...problemCards(model, model.data.problems, select),
    mostNeeded.length > 0 && html('h3', {}, 'Most needed'),
    ...mostNeeded.map(({ service, count }) => serviceButton(service, `by ${count}`, select)),
  ];
}
