/** A made-up listing at the place of `row()`, unless told otherwise. `discovered` and `seen` are ISO times. */
export const listing = ({
  discovered = '2026-07-06T09:00Z',
  seen = '2026-07-06T11:00Z',
  ...fields
} = {}) => ({
  id: 'owl',
  name: '0412 OWL GULCH',
  type: 'WF',
  latitude: 33.7,
  longitude: -116.7,
  state: 'CA',
  discovered_at: Date.parse(discovered),
  seen_at: Date.parse(seen),
  acres: 400,
  containment: null,
  ...fields,
});

/** A made-up feature of WFIGS's layer of incidents. */
export const wfigsFeature = (properties = {}, coordinates = [-116.7, 33.7]) => ({
  type: 'Feature',
  geometry: coordinates && { type: 'Point', coordinates },
  properties: {
    IrwinID: '{AAAAAAAA-0000-4000-8000-000000000001}',
    IncidentName: '0412 OWL GULCH',
    IncidentTypeCategory: 'WF',
    IncidentSize: 400,
    PercentContained: null,
    FireDiscoveryDateTime: Date.parse('2026-07-06T09:00Z'),
    ModifiedOnDateTime_dt: Date.parse('2026-07-06T11:00Z'),
    POOState: 'US-CA',
    CpxName: null,
    FireCause: null,
    POOLandownerCategory: null,
    TotalIncidentPersonnel: null,
    ...properties,
  },
});
