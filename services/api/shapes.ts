// Schemas that several routes share.
import {
  Type,
  type TNull,
  type TObject,
  type TOptional,
  type TProperties,
  type TSchema,
  type TString,
  type TUnion,
} from 'typebox';
import type { Mode } from '../../lib/domain/messages/alert.js';

/** A query string, in which an unknown parameter is an error. */
export const query = <Fields extends TProperties>(fields: Fields): TObject<Fields> =>
  Type.Object(fields, { additionalProperties: false });

/** Part of an answer, to which models and later versions add fields. */
export const open = <Fields extends TProperties>(fields: Fields): TObject<Fields> =>
  Type.Object(fields, { additionalProperties: true });

export const nullable = <Schema extends TSchema>(schema: Schema): TUnion<[Schema, TNull]> =>
  Type.Union([schema, Type.Null()]);

export const optionalText = (description: string): TOptional<TString> =>
  Type.Optional(Type.String({ description, maxLength: 200 }));

export const dateRange = {
  from: optionalText('The first day (UTC), as yyyy-MM-dd, MM/dd/yyyy or MM-dd-yyyy'),
  to: optionalText('The last day, included'),
};

export const placeFilter = {
  state: optionalText("A state's postal code or name"),
  county: optionalText("A county's GEOID or name"),
};

/** Of county totals behind one chart. */
export const MAX_TOTALS_ROWS = 500_000;

export const failures = {
  default: Type.Object({ code: Type.String(), message: Type.String() }, { description: 'What went wrong' }),
};

/** Marks what the demo makes up, so that the label travels with a copied answer. */
export const simulatedMark = ({ mode }: { mode: Mode }): { simulated?: true } =>
  mode === 'simulated' ? { simulated: true } : {};
