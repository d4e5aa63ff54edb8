// An SVG that can be dragged and zoomed.
import { svg } from './dom';
import type { Box } from './layout';

type Size = Pick<Box, 'width' | 'height'>;

const READABLE_SCALE = 0.7;
const MARGIN = 28;
/** The toolbar and the legend lie over the top and the bottom. */
const OVERLAY_HEIGHT = 56;

export class Viewport {
  readonly content = svg('g');
  readonly element = svg('svg', { role: 'img', 'aria-label': 'The graph of services' }, this.content);
  private view = { x: 0, y: 0, scale: 1 };
  private size: Size = { width: 1, height: 1 };
  private focus: Box | undefined;

  constructor(onBackgroundClick: () => void) {
    const { element } = this;
    let dragged = 0;
    element.addEventListener('pointerdown', () => (dragged = 0));
    element.addEventListener('pointermove', ({ buttons, movementX, movementY }) => {
      if (buttons !== 1) return;
      dragged += Math.abs(movementX) + Math.abs(movementY);
      this.show(this.view.x + movementX, this.view.y + movementY, this.view.scale);
    });
    const onClick = (event: MouseEvent): void => {
      // The end of a drag isn't a click on what is under the pointer.
      if (dragged > 4) event.stopPropagation();
      else if (event.target === element) onBackgroundClick();
    };
    element.addEventListener('click', onClick, { capture: true });
    element.addEventListener('wheel', (event) => {
      event.preventDefault();
      const { left, top } = element.getBoundingClientRect();
      this.zoom(Math.exp(-event.deltaY / 500), event.clientX - left, event.clientY - top);
    });
    new ResizeObserver(() => this.open(this.size, this.focus)).observe(element);
  }

  /** Shows a new drawing: all of it, or the part around `focus` if all would be too small to read. */
  open(size: Size, focus: Box | undefined): void {
    this.size = size;
    this.focus = focus;
    this.fit();
    if (focus && this.view.scale < READABLE_SCALE) this.centreOn(focus, READABLE_SCALE);
  }

  fit(): void {
    const { width, height } = this.size;
    const { clientWidth, clientHeight } = this.element;
    const scale = Math.min((clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * OVERLAY_HEIGHT) / height, 1.15);
    if (scale > 0) this.centreOn({ x: 0, y: 0, width, height }, scale);
  }

  /** Moves a box to the middle, unless it is already in view. */
  reveal(box: Box): void {
    const { x, y, scale } = this.view;
    const [left, top] = [x + (box.x + box.width / 2) * scale, y + (box.y + box.height / 2) * scale];
    if (left < 0 || left > this.element.clientWidth || top < 0 || top > this.element.clientHeight)
      this.centreOn(box, scale);
  }

  private centreOn({ x, y, width, height }: Box, scale: number): void {
    const { clientWidth, clientHeight } = this.element;
    this.show(clientWidth / 2 - (x + width / 2) * scale, clientHeight / 2 - (y + height / 2) * scale, scale);
  }

  /** Keeps the point at `left` and `top` where it is. */
  zoom(factor: number, left = this.element.clientWidth / 2, top = this.element.clientHeight / 2): void {
    const { x, y, scale } = this.view;
    const ratio = Math.min(Math.max(scale * factor, 0.05), 4) / scale;
    this.show(left - (left - x) * ratio, top - (top - y) * ratio, scale * ratio);
  }

  private show(x: number, y: number, scale: number): void {
    this.view = { x, y, scale };
    this.content.setAttribute('transform', `translate(${x},${y}) scale(${scale})`);
  }
}
