#!/usr/bin/env python3
"""Writes crs.tsv.gz, beside this script, from PROJ's copy of the EPSG dataset. Needs pyproj.

Columns: code, name, PROJ string, area of use (west south east north), and the names of a geographic system's datum.
"""
import gzip
import math
import pathlib
import re
import warnings

from pyproj import CRS
from pyproj.crs import CoordinateOperation
from pyproj.database import get_codes, query_crs_info

METHODS = {"longlat", "utm", "tmerc", "lcc", "aea", "laea", "merc", "sterea", "somerc", "omerc", "cass", "poly", "krovak", "moll"}
KEPT = {"proj", "zone", "south", "no_uoff",
        "lat_0", "lon_0", "lonc", "lat_1", "lat_2", "lat_ts", "alpha", "gamma", "k", "k_0", "x_0", "y_0"}
ESRI = ["54009", "102001", "102003", "102008", "102022", "102033", "102100"]


def datum_of(name):
    return name.split(" (")[0]


def datum_shifts():
    """For each datum, the Helmert shift to WGS 84 that covers the most ground; none where it is under 3 m."""
    found = []
    for code in get_codes("EPSG", "TRANSFORMATION"):
        operation = CoordinateOperation.from_epsg(code)
        if operation.towgs84 and (definition := operation.to_json_dict())["target_crs"]["name"] == "WGS 84":
            values = operation.towgs84
            sign = -1 if "Coordinate Frame" in operation.method_name else 1
            for i, rotation in enumerate(operation.params[3:6], start=3):
                values[i] *= sign * math.degrees(rotation.unit_conversion_factor) * 3600
            west, south, east, north = operation.area_of_use.bounds
            rank = ((east - west) % 360 * (north - south), -operation.accuracy, int(code))
            found.append((rank, datum_of(definition["source_crs"].get("datum", {"name": ""})["name"]), values))
    best = {datum: values for _, datum, values in sorted(found)}
    return {datum: ",".join(f"{value + 0:.7g}" for value in values) for datum, values in best.items() if max(map(abs, values[:3])) > 3}


def row(code, crs):
    words = dict((word.lstrip("+").split("=") + [""])[:2] for word in (crs.to_proj4() or "").split())
    if words.get("proj") not in METHODS or "axis" in words or (words["proj"] == "laea" and abs(float(words["lat_0"])) == 90):
        return None
    unit = crs.axis_info[0].unit_conversion_factor
    if crs.is_geographic and not math.isclose(unit, math.pi / 180):
        return None
    parts = [f"+{key}={value}".rstrip("=") for key, value in words.items() if key in KEPT and value != "0"]
    sphere = words.get("nadgrids") == "@null"
    parts.append(f"+a={crs.ellipsoid.semi_major_metre:.10g} +rf={0 if sphere else crs.ellipsoid.inverse_flattening:.12g}")
    if meridian := crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor:
        parts.append(f"+pm={math.degrees(meridian):.10g}")
    if crs.is_projected and unit != 1:
        parts.append(f"+to_meter={unit:.15g}")
    if towgs84 := shifts.get(datum_of(crs.datum.name)):
        parts.append(f"+towgs84={towgs84}")
    datums = {crs.datum.name, *re.findall(r'DATUM\["(.*?)"', crs.to_wkt("WKT1_ESRI") or "")} if crs.is_geographic and towgs84 else set()
    return "\t".join([code, crs.name, " ".join(parts), " ".join(f"{edge:g}" for edge in crs.area_of_use.bounds), "|".join(sorted(datums))])


warnings.simplefilter("ignore")
shifts = datum_shifts()
systems = [("EPSG", info.code) for info in query_crs_info("EPSG", ["GEOGRAPHIC_2D_CRS", "PROJECTED_CRS"])]
systems += [("ESRI", code) for code in ESRI]
rows = [row(code, CRS.from_authority(authority, code)) for authority, code in sorted(systems, key=lambda system: int(system[1]))]
target = pathlib.Path(__file__).with_name("crs.tsv.gz")
target.write_bytes(gzip.compress("\n".join(filter(None, rows)).encode(), mtime=0))
