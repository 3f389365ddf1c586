import { render } from 'preact';
import { App } from './app.js';
import { SANS } from './map/labels.js';

// A canvas does not redraw its text when a font arrives.
await Promise.allSettled([400, 600].map((weight) => document.fonts.load(`${weight} 11px ${SANS}`)));
render(<App />, document.body);
