// The Graph tab: the whole graph if it is small, and otherwise the neighbourhood of one service.
import { plural } from '../text';
import { html, setChildren } from './dom';
import { draw } from './drawing';
import { type Box, type Layout, layOut } from './layout';
import type { Model } from './model';
import { Viewport } from './viewport';

// Counts of services and edges together. A graph opens whole if that can be read, and is offered whole if dagre can lay
// it out in a few seconds.
const MOST_TO_OPEN_WHOLE = 90;
const MOST_TO_OFFER_WHOLE = 300;

export class GraphView {
  readonly element: HTMLElement;
  private readonly viewport: Viewport;
  private readonly status = html('span', { class: 'status' });
  private readonly depthChoice: HTMLSelectElement;
  /** The service whose neighbourhood is drawn. It outlasts the selection. */
  private centre: string | undefined;
  private selected: string | undefined;
  private drawn: { what: string; layout: Layout } | undefined;

  constructor(
    private readonly model: Model,
    private readonly select: (id: string | undefined) => void,
  ) {
    const viewport = (this.viewport = new Viewport(() => select(undefined)));
    const size = model.services.size + model.edges.length;
    this.depthChoice = html(
      'select',
      { 'aria-label': 'How much to draw', onchange: () => this.show(this.selected) },
      size <= MOST_TO_OFFER_WHOLE && html('option', { value: 'all' }, 'Whole graph'),
      ...[1, 2, 3].map((depth) => html('option', { value: depth }, `Within ${plural(depth, 'step')}`)),
    );
    if (size > MOST_TO_OPEN_WHOLE) this.depthChoice.value = '1';
    const button = (label: string, text: string, onclick: () => void): HTMLElement =>
      html('button', { 'aria-label': label, title: label, onclick }, text);
    const colours = new Set([...model.services.values()].map(({ colour }) => colour as string));
    this.element = html(
      'section',
      { class: 'canvas' },
      viewport.element,
      html(
        'div',
        { class: 'toolbar' },
        this.depthChoice,
        this.status,
        button('Zoom out', '−', () => viewport.zoom(0.8)),
        button('Zoom in', '+', () => viewport.zoom(1.25)),
        button('Fit', 'Fit', () => viewport.fit()),
      ),
      html(
        'div',
        { class: 'legend' },
        ...['singleton', 'scoped', 'transient', 'value', 'alias', 'missing']
          .filter((colour) => colours.has(colour))
          .map((colour) => html('span', { class: colour }, html('i', { class: 'dot' }), colour)),
        html('span', {}, html('i', { class: 'line' }), 'needs'),
        model.edges.some(({ kind }) => kind !== 'direct') &&
          html('span', {}, html('i', { class: 'line indirect' }), 'optional, lazy, tagged or ambient'),
      ),
    );
  }

  show(selected: string | undefined): void {
    const { model, viewport } = this;
    this.selected = selected;
    if (model.services.size === 0) return setChildren(this.status, 'Nothing is registered.');
    this.centre = selected ?? this.centre ?? model.startingPoint().id;
    const depth = this.depthChoice.value;
    const what = depth === 'all' ? depth : `${depth} ${this.centre}`;
    if (this.drawn?.what !== what) {
      this.drawn = { what, layout: depth === 'all' ? this.layOutAll() : this.layOutAround(this.centre, Number(depth)) };
      viewport.open(this.drawn.layout, depth === 'all' ? undefined : this.boxOf(this.centre));
    }
    setChildren(viewport.content, ...draw(model, this.drawn.layout, selected, this.select));
    const box = this.boxOf(selected);
    if (box) viewport.reveal(box);
  }

  private boxOf(id: string | undefined): Box | undefined {
    return this.drawn?.layout.services.find(({ service }) => service.id === id);
  }

  private layOutAll(): Layout {
    setChildren(this.status);
    return layOut([...this.model.services.values()], this.model.edges);
  }

  private layOutAround(centre: string, depth: number): Layout {
    const { services, edges, total } = this.model.neighbourhood(centre, depth);
    const nearest = services.length < total ? `The nearest ${services.length} of ` : '';
    setChildren(this.status, `${nearest}${plural(total, 'service')} around ${centre}`);
    return layOut(services, edges);
  }
}
