import { hostname } from 'node:os';
import { domainToASCII } from 'node:url';
import { redact } from '../../../lib/support/log.js';
import { threadOf } from '../notice.js';
import type { Section } from '../section.js';
import { oneLine } from '../words/text.js';
import { bodyOf, wordingOf, type Message } from '../words/wording.js';
import { SendError, headerSafe, type Send } from './channel.js';

const PORTS = { starttls: 587, implicit: 465, none: 25 };
const MAX_TEXT_BYTES = 200_000;

interface Mailbox {
  name: string;
  address: string;
}

/** What nodemailer tells of a failure, or of one recipient's. */
interface SmtpFault {
  message: string;
  code?: string;
  responseCode?: number;
  response?: string;
  recipient?: string;
  rejectedErrors?: SmtpFault[];
}

const isPermanent = ({ responseCode = 0 }: SmtpFault): boolean => responseCode >= 500;

function mailboxOf(section: Section, key: string, text: string): Mailbox {
  const [, name = '', address = text] = /^([^<>]*)<([^<>]*)>$/.exec(text) ?? [];
  if (!/^[^\s@<>,;:"()]+@[^\s@<>,;:"()]+$/.test(address))
    throw section.fault(key, 'takes one address an item, as name@example.org or Name <name@example.org>');
  return { name: name.trim().replace(/^"(.*)"$/, '$1'), address };
}

/** Without a name, a container greets as `[127.0.0.1]`, which Google's relay turns away. */
function greetingOf(section: Section, from: Mailbox): string {
  if (!section.has('greeting'))
    return hostname().includes('.') ? hostname() : domainToASCII(from.address.split('@')[1]);
  const name = section.text('greeting');
  if (!/^([\w.-]+|\[[\w.:]+\])$/.test(name)) throw section.fault('greeting', 'must be a host name');
  return name;
}

function serverOf(section: Section, from: Mailbox): object {
  const host = section.text('host');
  if (!/^([\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i.test(host))
    throw section.fault('host', 'must be a host name or address alone, without a scheme or port');
  const port = section.has('port') ? section.number('port', 1, 65535) : undefined;
  if (!Number.isInteger(port ?? 0)) throw section.fault('port', 'must be a whole number');
  const usualTls = port === PORTS.implicit ? 'implicit' : 'starttls';
  const tls = section.has('tls') ? section.choice('tls', ['starttls', 'implicit', 'none']) : usualTls;
  const logsIn = section.has('user') || section.has('password');
  return {
    host,
    name: greetingOf(section, from),
    port: port ?? PORTS[tls],
    secure: tls === 'implicit',
    requireTLS: tls === 'starttls',
    ignoreTLS: tls === 'none',
    auth: logsIn ? { user: section.text('user'), pass: section.secret('password') } : undefined,
  };
}

/** A server's answer to a login may repeat it, in base64. Words of a sentence do not look like that. */
const withoutBase64 = (text: string): string =>
  text.replace(/[\w+/]{4,}={0,2}/g, (word) =>
    /^([A-Z]?[a-z/]+|[A-Z]+|\d+)$/.test(word) ? word : '[hidden]',
  );

function failureOf(fault: SmtpFault): SendError {
  if (fault.code === 'EAUTH')
    return new SendError(`the server refused the login (${withoutBase64(fault.response ?? fault.message)})`, {
      rebuffed: true,
    });
  return new SendError(fault.message, { refused: fault.code === 'EMESSAGE' && isPermanent(fault) });
}

/** An encoded word holds 75 characters at most, which is room for this many of any kind. */
const WORD_CHARACTERS = /.{1,11}/gsu;

/** Mail programs decode whatever looks like an encoded word, so such text is itself encoded, and comes out as it is. */
const subjectOf = (title: string): string =>
  title.includes('=?')
    ? Array.from(
        title.matchAll(WORD_CHARACTERS),
        ([part]) => `=?UTF-8?B?${Buffer.from(part).toString('base64')}?=`,
      ).join(' ')
    : title;

function letterOf(notice: Message, from: Mailbox, to: Mailbox[]): object {
  const wording = wordingOf(notice, MAX_TEXT_BYTES);
  const page = notice.wording?.page;
  return {
    from,
    to,
    subject: subjectOf(wording.title),
    text: bodyOf(wording),
    attachments: page === undefined ? [] : [{ filename: 'situation-report.html', content: page }],
    // Mail programs drop a repeat by its id, and thread a fire's alerts by their shared reference.
    messageId: `<${headerSafe(notice.alert.id)}@emberline.invalid>`,
    references: `<fire.${headerSafe(threadOf(notice))}@emberline.invalid>`,
    headers: { 'Auto-Submitted': 'auto-generated' },
  };
}

/** One plain-text mail to all recipients, by SMTP. */
export function email(section: Section): Send {
  section.allowOnly(['type', 'host', 'port', 'tls', 'greeting', 'user', 'password', 'from', 'to']);
  const from = mailboxOf(section, 'from', section.text('from'));
  const server = serverOf(section, from);
  const to = section.texts('to').map((text) => mailboxOf(section, 'to', text));
  /** By alert, the recipients that the server put off while it took the mail for others. */
  const owed = new Map<string, string[]>();

  return async (notice, signal) => {
    const { id } = notice.alert;
    const { createTransport } = await import('nodemailer');
    const envelope = { from: from.address, to: owed.get(id) ?? to.map(({ address }) => address) };
    let rejections: SmtpFault[];
    try {
      const sent = await createTransport(server).sendMail({
        ...letterOf(notice, from, to),
        envelope,
        signal,
      });
      rejections = (sent as Partial<SmtpFault>).rejectedErrors ?? [];
    } catch (error) {
      const fault = error as SmtpFault;
      if (!owed.has(id) || !fault.rejectedErrors) throw failureOf(fault);
      rejections = fault.rejectedErrors;
    }
    const summary = rejections
      .map(({ recipient, response }) => `${recipient} (${oneLine(redact(response ?? ''))})`)
      .join(', ');
    if (!rejections.every(isPermanent)) {
      owed.set(
        id,
        rejections.flatMap(({ recipient }) => recipient ?? []),
      );
      throw new SendError(`the server did not take the mail for ${summary}`);
    }
    owed.delete(id);
    return summary ? `the server rejected ${summary}` : undefined;
  };
}
