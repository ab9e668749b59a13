import { cssColor } from '../../components/css-color';

const PAINTED = '.legend, .swatch, .episode, .rule:not(.hover), .rule-label:not(.hover)';

function paint(lanes: Element): HTMLCanvasElement {
  const origin = lanes.getBoundingClientRect();
  const image = Object.assign(document.createElement('canvas'), {
    width: origin.width * devicePixelRatio,
    height: origin.height * devicePixelRatio,
  });
  const context = image.getContext('2d')!;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.translate(-origin.left, -origin.top);
  context.textBaseline = 'middle';
  const fill = (color: string, { left, top, width, height }: DOMRect, ownWidth = width) => {
    context.fillStyle = color;
    context.fillRect(left, top, ownWidth, height);
  };

  fill(cssColor('--panel'), origin);
  for (const canvas of lanes.querySelectorAll('canvas')) {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    context.drawImage(canvas, left, top, width, height);
  }
  for (const element of [...lanes.querySelectorAll(PAINTED)].sort(
    (a, b) => Number(!a.closest('.over')) - Number(!b.closest('.over')),
  )) {
    const [{ color, backgroundColor }, box] = [getComputedStyle(element), element.getBoundingClientRect()];
    fill(element.matches('.rule, .swatch') ? color : backgroundColor, box);
  }
  const texts = document.createTreeWalker(lanes, NodeFilter.SHOW_TEXT);
  for (let node; (node = texts.nextNode());) {
    if (node.parentElement!.closest('.hover')) continue;
    const [{ color, fontWeight, fontSize, fontFamily }, range] = [getComputedStyle(node.parentElement!), new Range()];
    range.selectNode(node);
    const { left, top, height } = range.getBoundingClientRect();
    Object.assign(context, { fillStyle: color, font: `${fontWeight} ${fontSize} ${fontFamily}` });
    context.fillText(node.textContent!, left, top + height / 2, node.parentElement!.getBoundingClientRect().width);
  }
  return image;
}

/** Paints the lanes as they are on screen, with their legends, markers and cursors, and offers that as a file. */
export function savePng(lanes: Element, name: string): void {
  // The image has all the lanes, also those that are scrolled away, so the axis goes below the last.
  const { style } = lanes.querySelector<HTMLElement>('.time-axis')!;
  style.position = 'relative';
  const image = paint(lanes);
  style.position = '';
  Object.assign(document.createElement('a'), { href: image.toDataURL(), download: `${name}.png` }).click();
}
