// The graph page. It owns the state, which is the tab and the selection, and keeps it in the address.
import type { PageData } from '../inspect/snapshot';
import { plural, startupSummary } from '../text';
import { details } from './details';
import { classes, html, setChildren } from './dom';
import { GraphView } from './graph-view';
import { Model } from './model';
import { ServiceList } from './service-list';
import { Timeline } from './timeline';

const data: PageData = JSON.parse(document.getElementById('data')!.textContent!);
const model = new Model(data);

let selected: string | undefined;
let tab: 'graph' | 'startup' = 'graph';

function go(nextTab: typeof tab, nextSelected: string | undefined): void {
  [tab, selected] = [nextTab, nextSelected];
  const address = new URLSearchParams({
    ...(tab !== 'graph' && { tab }),
    ...(selected !== undefined && { service: selected }),
  });
  if (location.hash.slice(1) !== String(address)) history.pushState(null, '', `#${address}`);
  render();
}

function followAddress(): void {
  const address = new URLSearchParams(location.hash.slice(1));
  const service = address.get('service');
  selected = service !== null && model.services.has(service) ? service : undefined;
  tab = timeline && address.get('tab') === 'startup' ? 'startup' : 'graph';
  render();
}

const select = (id: string | undefined): void => go(tab, id);

const list = new ServiceList(model, select);
const graphView = new GraphView(model, select);
const timeline = data.startup && new Timeline(model, data.startup, select);
const stage = html('main');
const panel = html('aside');
const tabs = html('div', { class: 'tabs', role: 'tablist' });

function render(): void {
  const view = tab === 'startup' ? timeline! : graphView;
  if (stage.firstChild !== view.element) setChildren(stage, view.element);
  view.show(selected);
  list.show(selected);
  setChildren(panel, ...details(model, selected, select));
  panel.scrollTop = 0;
  for (const button of tabs.children) button.setAttribute('aria-selected', String(button.id === tab));
}

function header(): HTMLElement {
  const { title, graph, problems, startup } = data;
  const badge = (text: string, isBad: boolean, onclick: () => void): HTMLElement =>
    html('button', { class: classes('badge', isBad && 'broken'), onclick }, text);
  const tabButton = (id: typeof tab, text: string): HTMLElement =>
    html('button', { id, role: 'tab', onclick: () => go(id, selected) }, text);
  if (startup) tabs.append(tabButton('graph', 'Graph'), tabButton('startup', 'Start-up'));
  return html(
    'header',
    {},
    html('h1', {}, 'Mortise', html('span', {}, title)),
    startup && tabs,
    html('span', { class: 'count' }, plural(graph.nodes.length, 'service')),
    badge(problems.length > 0 ? plural(problems.length, 'problem') : 'No problems', problems.length > 0, () =>
      select(undefined),
    ),
    startup && badge(startupSummary(startup), startup.outcome !== 'started', () => go('startup', selected)),
  );
}

document.title = `${data.title} · Mortise`;
document.body.append(header(), list.element, stage, panel);
addEventListener('popstate', followAddress);
addEventListener('keydown', (event) => {
  if (event.key === 'Escape') select(undefined);
  if (event.key !== '/' || event.target === list.search) return;
  event.preventDefault();
  list.search.select();
});
followAddress();
