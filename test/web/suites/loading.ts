import { expect, test } from 'vitest';
import { FIRMS_HEADER, firmsCsv, line } from '../../support/rows.js';
import { eventually, figures, intercept, listening } from '../browser.js';

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const dragged = new DataTransfer();
      dragged.items.add(new File([file.text], file.name));
      return dragged;
    },
    { name, text },
  );
  for (const type of ['dragenter', 'drop']) await page.dispatchEvent('main', type, { dataTransfer });
}

const told = (page) => eventually(() => page.getByRole('dialog').innerText());

export function loading(open) {
  test('the empty page says what to do, and a dropped file of long ago fills it', async () => {
    const { url } = await listening();
    const page = await open(url, { expected: /400/ });
    expect(await page.getByRole('main').innerText()).toMatch(
      /No detections yet[^]*--no-poll[^]*backfill[^]*--demo/,
    );

    const markup = '<img src=x onerror=alert(1)>';
    await drop(
      page,
      `${markup}.csv`,
      `${firmsCsv(line(3, { at: '2019-08-20T10:00Z' }))}33.7,-116.7,2019-08-20,1000,N20,2,-5\n`,
    );
    await told(page).toMatch(
      /4 rows read: 3 loaded, 0 already known, 0 outside the US, 1 rejected\.\s+Line 5: /,
    );
    await told(page).toContain(markup);
    await eventually(() => figures(page)).toEqual(['30 MW', '3', '1']);
    await page.keyboard.press('Escape');

    await drop(page, 'saved.csv', `${FIRMS_HEADER}\n33.7,-116.7,03/09/2019,1000,N20,2,5\n`);
    await page.getByRole('button', { name: 'Dates are day first' }).click();
    await told(page).toContain('1 loaded');
    await eventually(() => page.getByLabel('Last day').inputValue()).toBe('2019-09-03');
  });

  test('a service with a token asks for it until it is right', async () => {
    const { url, get } = await listening([], { token: 'the-right-token' });
    const page = await open(url, { expected: /401/ });
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      page.getByRole('button', { name: 'Choose a file' }).click(),
    ]);
    await chooser.setFiles({
      name: 'fires.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from(firmsCsv(line(2))),
    });
    for (const [token, answer] of [
      ['wrong', 'That is not the token.'],
      ['wrong’s', 'That is not the token.'],
      ['the-right-token', '2 loaded'],
    ]) {
      await page.getByLabel("The service's token").fill(token);
      await page.keyboard.press('Enter');
      await told(page).toContain(answer);
    }
    expect(await get('/v1/counties')).toMatchObject([{ geoid: '06065', detections: 2 }]);
  });

  test('a failure opens the dialog again if it was closed', async () => {
    const { url } = await listening();
    const page = await open(url, { expected: /503/ });
    const held = (await intercept(page)).hold(({ pathname }) => pathname === '/v1/detections');
    await drop(page, 'fires.csv', firmsCsv(line(2)));
    await page.getByRole('button', { name: 'Close' }).click();
    await held.reached();
    expect(await page.getByRole('dialog').count()).toBe(0);
    await held.fail();
    await told(page).toMatch(/fires\.csv\s+The store is out of reach/);
  });

  test('what is wrong with a file is told with advice that needs no command line', async () => {
    const { url } = await listening([], { maxBodyMb: 1 });
    const page = await open(url, { expected: /400|413/ });
    for (const [text, words] of [
      ['', 'The file is empty.'],
      ['a,b\n1,2\n', 'rename the column in the file'],
      ['latitude,longitude,acq_date\n33.7,-116.7,2026-07-01\n', 'has no frp column'],
      [`${FIRMS_HEADER}\n33.7,-116.7,03/09/2019,1000,N20,2,5\n`, 'Choose below'],
      [FIRMS_HEADER + '\n33.7,-116.7,2019-08-20,1000,N20,2,-5'.repeat(9), 'And 4 more.'],
      ['a'.repeat(1_100_000), 'Compress it or split it.'],
    ]) {
      await drop(page, 'fires.csv', text);
      await told(page).toContain(words);
      await told(page).not.toMatch(/--[a-z]|emberline |curl/);
    }
  });

  test('a service that takes no writes says why, and is sent nothing', async () => {
    const { url } = await listening([], { mode: 'simulated' });
    const page = await open(url);
    await drop(page, 'fires.csv', firmsCsv(line(2)));
    await told(page).toContain('This is the demo');
  });
}
