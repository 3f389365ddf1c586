import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { FastifyReply } from 'fastify';
import { Type } from 'typebox';
import { DISCLAIMER } from '../../lib/domain/messages/alert.js';
import type { Page } from './ranking.js';
import { jsonArray, sendPieces } from './stream.js';

export const GEOJSON = 'application/geo+json; charset=utf-8';

export const USUAL_LIMIT = 5000;
export const MOST_LIMIT = 50_000;

export const paging = {
  limit: Type.Integer({ minimum: 1, maximum: MOST_LIMIT, default: USUAL_LIMIT }),
  offset: Type.Optional(Type.Integer({ minimum: 0, maximum: 200_000 })),
};

const CHUNK = 100;

/** Sends a page as a FeatureCollection, making its features a few at a time as the client reads them. `members` go before them. */
export function sendFeatures(
  reply: FastifyReply,
  { ids, matched }: Page,
  featuresOf: (ids: string[]) => Promise<object[]>,
  members: object = {},
): FastifyReply {
  let returned = 0;
  async function* chunks(): AsyncGenerator<object[]> {
    for (let start = 0; start < ids.length; start += CHUNK) {
      const features = await featuresOf(ids.slice(start, start + CHUNK));
      returned += features.length;
      yield features;
      await yieldToOthers();
    }
  }
  async function* pieces(): AsyncGenerator<string> {
    const head = { type: 'FeatureCollection', numberMatched: matched, notice: DISCLAIMER, ...members };
    yield `${JSON.stringify(head).slice(0, -1)},"features":`;
    yield* jsonArray(chunks());
    yield `,"numberReturned":${returned}}`;
  }
  return sendPieces(reply.type(GEOJSON), pieces());
}
