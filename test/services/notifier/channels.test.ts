import { hostname } from 'node:os';
import { Webhook } from 'standardwebhooks';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import { attempt } from '../../../services/notifier/channels/channel.js';
import { SECRET, alertFor, hook, mailServer, receiver, subscriptionsOf } from './support.js';

const AWKWARD = 'Doña Ana <!channel> & *co*\r\nBcc: other@example.org';

const noticeOf = (fields = {}, areas = ['Inland']) => ({
  alert: alertFor('a', 'large-fire', fields),
  areas,
  first: true,
});

function sender(config) {
  const subscriptions = subscriptionsOf({ channels: { ops: config } });
  return async (notice = noticeOf()) => attempt((await subscriptions)[0].channel, notice);
}

const smtpError = (responseCode, message = 'No') => Object.assign(new Error(message), { responseCode });

describe('a webhook', () => {
  test.each([
    ['whsec_', SECRET, {}],
    ['plain', 'any text of sixteen bytes', { format: 'raw' }],
  ])('with a %s secret passes the Standard Webhooks verifier', async (_, secret, options) => {
    const ops = await receiver();
    const notice = noticeOf({ place: AWKWARD });
    await sender({ ...hook(ops), secret })(notice);
    const [{ body, headers }] = ops.requests;
    const verifier = new Webhook(secret, options);
    expect(verifier.verify(body, headers)).toMatchObject({
      ...notice.alert,
      version: 1,
      disclaimer: DISCLAIMER,
    });
    expect(headers['webhook-id']).toBe('a-large-fire');
    expect(() => verifier.verify(body.replace('0.8', '0.9'), headers)).toThrow();
  });

  test('logs in with the user and password of its URL', async () => {
    const ops = await receiver();
    await sender(hook({ url: ops.url.replace('//', '//ops:p%40ssword@') }))();
    expect(ops.requests[0].headers.authorization).toBe(`Basic ${btoa('ops:p@ssword')}`);
  });

  test('goes through the proxy that the environment names', async () => {
    const [proxy, ops] = [await receiver(), await receiver()];
    for (const name of ['http_proxy', 'HTTP_PROXY']) vi.stubEnv(name, proxy.url);
    for (const name of ['no_proxy', 'NO_PROXY']) vi.stubEnv(name, '');
    onTestFinished(() => vi.unstubAllEnvs());
    // Loopback is exempt from proxies by its usual names.
    const url = new URL(`${ops.url.replace('127.0.0.1', '[::ffff:127.0.0.1]')}/hook`).href;
    await sender(hook({ url }))();
    expect(proxy.requests.map(({ path }) => path)).toEqual([url]);
  });

  test("that fails gives the receiver's reason, and nothing of its URL", async () => {
    const ops = await receiver(({ path }) => [404, {}, `Cannot POST ${path}`]);
    const send = sender(hook({ url: `${ops.url}/hidden_path` }));
    expect((await send()).failure.message).toBe('HTTP 404 (Cannot POST /[hidden])');
    ops.answer = () => [403, {}, '{"error":"hidden_path is over its quota"}'];
    expect((await send()).failure.message).toBe('HTTP 403 ([hidden] is over its quota)');
    ops.close();
    expect((await send()).failure.message).toMatch(/^the connection failed \(ECONN\w+\)$/);
  });
});

describe('Slack', () => {
  test('gets text that cannot mention anyone, within its limits, with the link and the disclaimer', async () => {
    const ops = await receiver();
    const notice = noticeOf({ place: AWKWARD + '&'.repeat(200), reasons: ['<'.repeat(5000)] }, ['<@U123>']);
    await sender({ type: 'slack', url: ops.url })(notice);
    const { text, blocks } = ops.requests[0].json;
    const [header, details, link, context] = blocks;
    expect(text).toContain('Doña Ana &lt;!channel&gt; &amp;');
    expect(JSON.stringify([text, header, details])).not.toMatch(/[<>]/);
    expect([header.text.type, details.text.type]).toEqual(['plain_text', 'plain_text']);
    expect(header.text.text.length).toBeLessThanOrEqual(150);
    expect(details.text.text.length).toBeLessThanOrEqual(3000);
    expect(link.text.text).toBe('<https://fires.example.org/#/fires/a|See it on the map>');
    expect(context.elements[0].text).toBe(DISCLAIMER);
  });

  test('has its error code passed on', async () => {
    const ops = await receiver(() => [410, {}, 'channel_is_archived']);
    const { failure } = await sender({ type: 'slack', url: ops.url })();
    expect(failure.message).toBe('HTTP 410 (channel_is_archived)');
  });
});

test('ntfy gets JSON at its root, with the token, and the disclaimer however long the reasons', async () => {
  const ops = await receiver();
  const send = sender({ type: 'ntfy', url: `${ops.url}/push/fires`, token: 'tk_madeup' });
  await send(noticeOf({ place: AWKWARD, reasons: ['🔥'.repeat(5000)] }));
  await send({ alert: alertFor('a', 'quiet'), areas: [], first: false });
  const [{ path, headers, json }, quiet] = ops.requests;
  expect([path, headers.authorization]).toEqual(['/push/', 'Bearer tk_madeup']);
  expect(json).toMatchObject({ topic: 'fires', priority: 4, click: 'https://fires.example.org/#/fires/a' });
  expect(json.title).toBe('Likely large fire: Doña Ana <!channel> & *co* Bcc: other@example.org');
  expect(json.message.endsWith(DISCLAIMER)).toBe(true);
  expect(Buffer.byteLength(json.message)).toBeLessThan(4096);
  expect(quiet.json.priority).toBe(2);
});

describe('e-mail', () => {
  test.each(['=?utf-8?B?QWxsIGNsZWFy?=', 'Doña =?iso-8859-1?Q?All_clear?= 🔥'])(
    'the name %s reaches the subject as it is written',
    async (place) => {
      const { mails, channel } = await mailServer();
      await sender(channel)(noticeOf({ place }));
      expect(mails[0].subject).toBe(`Likely large fire: ${place}`);
    },
  );

  test('keeps text out of the headers, carries the disclaimer, and threads by fire', async () => {
    const { mails, channel } = await mailServer();
    const send = sender(channel);
    await send(noticeOf({ place: AWKWARD }));
    await send({ alert: alertFor('a', 'growing'), areas: [], first: false });
    const [opening, growing] = mails;
    expect(opening.subject).toBe('Likely large fire: Doña Ana <!channel> & *co* Bcc: other@example.org');
    expect(opening.from).toEqual({ name: 'Emberline', address: 'fire@example.org' });
    expect([opening.recipients, opening.bcc, opening.html]).toEqual([
      ['duty@example.org'],
      undefined,
      undefined,
    ]);
    expect(opening.text).toContain(DISCLAIMER);
    expect(opening.messageId).toBe('<a-large-fire@emberline.invalid>');
    expect([opening.references, growing.references]).toEqual(
      Array(2).fill('<fire.a-large-fire@emberline.invalid>'),
    );
  });

  test('logs in, and does not repeat what a server says of a wrong password', async () => {
    const onAuth = ({ username, password }, _, done) =>
      password === 'right one'
        ? done(null, { user: username })
        : done(smtpError(535, `Use an app password, not ${btoa(password)}`));
    const { mails, channel } = await mailServer({ onAuth });
    const { failure } = await sender({ ...channel, user: 'ops', password: 'wrong one' })();
    expect([failure.message, failure.refused]).toEqual([
      'the server refused the login (535 Use an app password, not [hidden])',
      false,
    ]);
    await sender({ ...channel, user: 'ops', password: 'right one' })();
    expect(mails.map(({ user }) => user)).toEqual(['ops']);
  });

  test.each([
    ['offers no STARTTLS', {}, /STARTTLS/],
    ['has an untrusted certificate', { disabledCommands: [] }, /certificate/],
  ])('by default sends nothing to a server that %s', async (_, options, reason) => {
    const { mails, channel } = await mailServer(options);
    expect((await sender({ ...channel, tls: undefined })()).failure.message).toMatch(reason);
    expect(mails).toEqual([]);
  });

  test('tries again for a deferred recipient alone, and reports one who is unknown', async () => {
    const codes = { 'busy@example.org': 451, 'gone@example.org': 550 };
    const onRcptTo = ({ address }, _, done) => done(codes[address] && smtpError(codes[address]));
    const { mails, channel } = await mailServer({ onRcptTo });
    const send = sender({ ...channel, to: ['duty@example.org', ...Object.keys(codes)] });
    expect((await send()).failure.message).toContain('busy@example.org (451 No)');
    expect((await send()).failure).toBeDefined();
    delete codes['busy@example.org'];
    expect(await send()).toEqual({ warning: 'the server rejected gone@example.org (550 No)' });
    expect(mails.map(({ recipients }) => recipients)).toEqual([['duty@example.org'], ['busy@example.org']]);
  });

  test.each([
    [554, true],
    [451, false],
  ])('answered with %i counts as refused: %s', async (code, refused) => {
    const onData = (stream, _, done) => stream.resume().on('end', () => done(smtpError(code)));
    const { channel } = await mailServer({ onData });
    expect((await sender(channel)()).failure.refused).toBe(refused);
  });

  test('greets with a name, never with the loopback address', async () => {
    const greetings = [];
    const onMailFrom = (_, session, done) => (greetings.push(session.hostNameAppearsAs), done());
    const { channel } = await mailServer({ onMailFrom });
    await sender(channel)();
    await sender({ ...channel, greeting: 'relay.example.org' })();
    expect(greetings).toEqual([
      hostname().includes('.') ? hostname().toLowerCase() : 'example.org',
      'relay.example.org',
    ]);
  });

  test('gives up on a server that never greets', async () => {
    const server = await mailServer({ onConnect: () => undefined });
    const [{ channel }] = await subscriptionsOf({ channels: { ops: server.channel } });
    expect((await attempt(channel, noticeOf(), 100)).failure.message).toBe('no answer within 0.1 s');
  });
});
