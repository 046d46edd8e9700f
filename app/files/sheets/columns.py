"""The columns that each kind of sheet may have, and what dispatchers call them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from app.files.sheets.grid import Cell, key_of
from app.files.sheets.units import UNITS, Measure

Kind = Literal["orders", "trucks", "plants", "yards", "travel", "settings"]
Holds = (
    Measure | Literal["id", "text", "names", "number", "flag", "time", "date", "windows", "point"]
)


@dataclass(frozen=True, slots=True)
class Column:
    field: str
    holds: Holds
    names: str = ""
    """Beside the field's own, as `key_of` gives them. A unit may follow any of them."""
    loose_names: str = ""
    """Names that mean this field only where no other column does."""


_PLACE = [
    Column("lat", "number", "latitude locationlat"),
    Column("lon", "number", "lng long longitude locationlon"),
    Column("location", "point", "coordinates gps latlon latlong latlng"),
]
_DOWNTIME = Column("downtime", "windows", "break breaks down")

KINDS: dict[Kind, list[Column]] = {
    "orders": [
        Column(
            "id",
            "id",
            "orderno ordernr ordernum ordernumber orderid ordercode orderref",
            "order commande nocommande auftrag auftragsnr pedido jobno jobnumber jobid ticketno "
            "ticket ref reference code no nr number job",
        ),
        Column(
            "customer",
            "text",
            "customername client clientname",
            "cust kunde klant cliente contractor name",
        ),
        Column(
            "volume",
            "volume",
            "qty quantity vol orderqty orderquantity orderedqty qtyordered quantityordered yardage "
            "quantite menge hoeveelheid cantidad volumen",
            "ordered amount total totalqty totalvolume",
        ),
        Column("unit", "text", "uom units unitofmeasure volumeunit qtyunit"),
        Column("mix", "id", "mixcode mixid mixno mixdesign", "productcode product recipe grade"),
        Column("date", "date", "deliverydate pourdate startdate datum fecha", "day orderdate"),
        Column(
            "start",
            "time",
            "starttime onjob onjobtime timeonjob onsite onsitetime pourstart firstpour",
            "time deliverytime pourtime requestedtime arrival arrivaltime earlieststart heure "
            "uhrzeit hora tijd",
        ),
        Column("latest_start", "time", "lateststarttime startby", "latest"),
        Column("finish_by", "time", "deadline latestfinish", "finish finishtime end endtime"),
        Column(
            "travel_minutes", "minutes", "travel traveltime drive drivetime drivingtime haultime"
        ),
        Column("distance_km", "km", "distance dist"),
        Column(
            "unload_minutes", "minutes", "unload unloading unloadtime unloadingtime dischargetime"
        ),
        Column("volume_per_hour", "rate", "pourrate deliveryrate placingrate unloadrate", "rate"),
        Column("spacing_minutes", "minutes", "spacing truckspacing loadspacing interval"),
        Column("min_gap_minutes", "minutes", "mingap minimumgap"),
        Column("max_gap_minutes", "minutes", "maxgap maximumgap"),
        Column("max_age_minutes", "minutes", "maxage maximumage"),
        Column("max_truck_wait_minutes", "minutes", "maxtruckwait maxwait"),
        Column("setup_minutes", "minutes", "setup setuptime"),
        Column("wash_minutes", "minutes", "wash washtime washout washouttime"),
        Column("plants", "names", "plant plantid plantcode plantno batchplant", "plantname"),
        Column("single_plant", "flag", "oneplant sameplant"),
        Column("requires", "names", "requirements needs"),
        Column("max_truck_capacity", "volume", "maxtruck maxtrucksize"),
        Column("max_load", "volume", "maxloadsize loadsize"),
        Column("allow_partial", "flag", "partial partialok"),
        Column("priority", "number", "prio"),
        Column("promised", "flag"),
        *_PLACE,
    ],
    "trucks": [
        Column(
            "id",
            "id",
            "truckno trucknr trucknumber truckid truckcode vehicleid vehicleno",
            "truck vehicle mixer no number name unit",
        ),
        Column("capacity", "volume", "cap truckcapacity drumsize", "size volume maxload"),
        Column("start", "id", "startplant homeplant", "plant home base depot yard"),
        Column("end", "id", "endplant"),
        Column("available_from", "time", "shiftstart starttime", "from"),
        Column("available_until", "time", "availableto shiftend endtime", "until to"),
        Column("unload_minutes", "minutes", "unload unloading unloadtime unloadingtime"),
        Column("features", "names", "feature equipment"),
        _DOWNTIME,
        Column("out_of_service", "flag"),
    ],
    "plants": [
        Column("id", "id", "plantid plantno plantnumber plantcode", "plant code no"),
        Column("name", "text", "plantname"),
        Column("opens", "time", "open opening opentime opensat"),
        Column("closes", "time", "close closing closetime closesat"),
        Column("bays", "number", "loadingbays lanes"),
        Column("load_minutes", "minutes", "load loading loadtime loadingtime"),
        Column("volume_per_hour", "rate", "batchrate loadrate output", "rate capacity"),
        Column("mixes", "names", "mix products"),
        _DOWNTIME,
        *_PLACE,
    ],
    "yards": [Column("id", "id", "yardid", "yard name code"), *_PLACE],
    "travel": [
        Column("from", "id", "origin", "plant"),
        Column("to", "id", "destination", "order orderno site"),
        Column("minutes", "minutes", "travel travelminutes traveltime drivetime", "time duration"),
        Column("km", "km", "distance distancekm"),
    ],
    "settings": [
        Column("name", "text"),
        Column("date", "date", "day"),
        Column("timezone", "text", "zone tz"),
        Column("volume_unit", "text", "unit units"),
        Column("speed_kmh", "speed", "speed"),
        Column("objective", "text", "goal"),
        Column("buffer_minutes", "minutes", "buffer"),
    ],
}

_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_REMARK = re.compile("|optional|required|h?hmm(ss)?|(12|24)hr?|ampm|local(time)?|yyyymmdd|yn|yesno")
"""What may stand in brackets after a name, and is no unit."""


class Match(NamedTuple):
    column: Column
    loose: bool
    unit: str = ""
    """What the header says of its unit, known to us or not."""
    rank: int = 0
    """Its name's place among the column's: the lower, the surer."""


def is_remark(text: str) -> bool:
    return bool(_REMARK.fullmatch(key_of(text)))


def match_header(kind: Kind, header: Cell) -> Match | None:
    return _match(kind, header) if isinstance(header, str) and len(header) < 100 else None


@lru_cache(maxsize=4096)
def _match(kind: Kind, header: str) -> Match | None:
    remarks = [text for text in _BRACKETED.findall(header) if not is_remark(text)]
    key = key_of(_BRACKETED.sub("", header))
    found = _by_name(kind).get(key) or _with_unit(kind, key)
    return found._replace(unit=remarks[0].strip()) if found and remarks else found


def _with_unit(kind: Kind, key: str) -> Match | None:
    """As in "Qty m3" or "Distance in miles"; or a unit alone, as in "Yards"."""
    for cut in range(len(key) - 1, 0, -1):
        if found := _by_name(kind).get(key[:cut]):
            for unit in (key[cut:], key[cut:].removeprefix("in")):
                if found.column.holds in UNITS and unit in UNITS[found.column.holds]:
                    return found._replace(unit=unit)
    for measure, units in UNITS.items():
        columns = [column for column in KINDS[kind] if column.holds == measure]
        names_one_field = measure != "minutes" or len(columns) == 1
        if key in units and len(key) > 1 and columns and names_one_field:
            return Match(columns[0], False, key)
    return None


@cache
def _by_name(kind: Kind) -> dict[str, Match]:
    return {
        name: Match(column, loose, rank=rank)
        for column in KINDS[kind]
        for loose, names in (
            (True, column.loose_names),
            (False, f"{key_of(column.field)} {column.names}"),
        )
        for rank, name in enumerate(names.split())
    }
