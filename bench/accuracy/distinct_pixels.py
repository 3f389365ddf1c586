"""Counts the distinct pixels of the two 2026 feeds without Emberline's rules, and compares an export with that.

usage: distinct_pixels.py SHARED_DATA EXPORT.csv    (needs pandas, scipy and shapely)
EXPORT.csv is `emberline detections` of a folder that holds both feeds.
"""
import glob
import gzip
import json
import sys

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import cKDTree

data, export = sys.argv[1:]


def read(path):
    rows = pd.read_csv(path, dtype={"version": str, "satellite": str})
    time = rows.acq_time.astype(int)
    minute = (pd.to_datetime(rows.acq_date) - pd.Timestamp(0)).dt.days * 1440 + time // 100 * 60 + time % 100
    return rows.assign(minute=minute, is_withdrawn=rows.version.str.contains(r"\dRT"))


def pairs(a, b, metres, minutes):
    """Positions in `a` and `b` of rows of one satellite that are this near in space and time."""
    names = sorted({*a.satellite, *b.satellite})

    def points(rows):
        east = rows.longitude * np.cos(np.radians(rows.latitude.round()))
        space = np.c_[rows.latitude, east] * 111_195 / metres
        return cKDTree(np.c_[space, rows.minute / (minutes + 0.5), rows.satellite.map(names.index) * 9])

    return [(i, j) for i, near in enumerate(points(a).query_ball_tree(points(b), 1, p=np.inf)) for j in near]


def in_counties(rows):
    with gzip.open(glob.glob(f"{data}/counties/*json*")[0]) as file:
        shapes = [shapely.geometry.shape(feature["geometry"]) for feature in json.load(file)["features"]]
    inside, _ = shapely.STRtree(shapes).query(shapely.points(rows.longitude, rows.latitude), "intersects")
    return rows.iloc[np.unique(inside)]


first, second = (read(f"{data}/season-2026/{name}.csv.gz") for name in ("polar", "polar-second-feed"))
first = first[~first.is_withdrawn]
# One to one: a row of the second feed stands in for at most one of the first, the nearest in FRP.
frp = first.frp.values, second.frp.values
matched, used = set(), set()
for i, j in sorted(pairs(first, second, 100, 2), key=lambda pair: abs(frp[0][pair[0]] - frp[1][pair[1]])):
    if i not in matched and j not in used:
        matched.add(i)
        used.add(j)
distinct = in_counties(pd.concat([first.drop(first.index[list(matched)]), second]))

counted = read(export)
for name, ours, theirs in (("rows", len(counted), len(distinct)), ("MW", counted.frp.sum(), distinct.frp.sum())):
    print(f"{name}: {ours:,.0f} counted, {theirs:,.0f} distinct, {ours / theirs - 1:+.2%}")

geoid, withdrawn, power = counted.geoid.values, counted.is_withdrawn.values, counted.frp.values
twice = {
    i
    for i, j in pairs(counted, counted, 200, 10)
    if geoid[i] != geoid[j] and not withdrawn[j] and (withdrawn[i] or (i < j and power[i] == power[j] and
        abs(counted.latitude[i] - counted.latitude[j]) + abs(counted.longitude[i] - counted.longitude[j]) < 2e-4))
}
print(f"counted on both sides of a county line: {len(twice)} rows, {power[list(twice)].sum():,.1f} MW")
