import { render } from 'preact';
import { App } from './app.js';
import { SANS } from './map/labels.js';

// A canvas does not redraw its text when a font arrives.
await Promise.allSettled([400, 600].map((weight) => document.fonts.load(`${weight} 11px ${SANS}`)));
const isEmbedded = location.pathname.endsWith('/embed');
if (isEmbedded) {
  document.body.classList.add('embedded');
  // Links leave the frame for the whole page.
  document.head.append(Object.assign(document.createElement('base'), { target: '_blank' }));
}
render(<App isEmbedded={isEmbedded} />, document.body);
