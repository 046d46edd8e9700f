"""The columns that each kind of sheet may have, and what dispatchers call them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from app.files.sheets.grid import key_of
from app.files.sheets.units import Measure

Kind = Literal["orders", "trucks", "plants", "pumps", "yards", "travel", "settings"]
Holds = (
    Measure
    | Literal["id", "text", "names", "number", "flag", "time", "date", "windows", "point"]
    | Literal["label", "status", "prices", "json"]
)
"""A `label` is text that is only handed on, and has no bearing on the plan."""


@dataclass(frozen=True, slots=True)
class Column:
    field: str
    holds: Holds
    names: str = ""
    """Beside the field's own, as `key_of` gives them. A unit may follow any of them."""
    loose_names: str = ""
    """Names that mean this field only where no other column does."""
    within: str = ""
    """The object that holds the field, if that is not the row's own."""
    everyday: bool = False
    """Its header may stand in any sheet, for anything: see `app.files.sheets.everyday`."""

    @property
    def path(self) -> str:
        return f"{self.within}.{self.field}".removeprefix(".")


_PLACE = [
    Column("lat", "number", "latitude", within="location"),
    Column("lon", "number", "lng long longitude", within="location"),
    Column("location", "point", "coordinates gps latlon latlong latlng"),
]
_DOWNTIME = Column("downtime", "windows", "break breaks down")
_METADATA = Column("metadata", "json", everyday=True)
_AVAILABLE = [
    Column("available_from", "time", "shiftstart starttime", "from"),
    Column("available_until", "time", "availableto shiftend endtime", "until to"),
]
_WORK_RULES = [
    Column(field, "minutes", names, within="work_rules")
    for field, names in {
        "start_minutes": "pretripminutes pretriptime",
        "end_minutes": "posttripminutes posttriptime",
        "guarantee_minutes": "guarantee guaranteed",
        "overtime_after_minutes": "overtimeafter",
        "max_shift_minutes": "maxshift maximumshift longestshift",
        "break_minutes": "breaklength breakduration",
        "break_after_minutes": "breakafter",
    }.items()
]
HOURS_LONG = {
    "guarantee_minutes",
    "overtime_after_minutes",
    "max_shift_minutes",
    "break_after_minutes",
}
"""Durations that people think of in hours."""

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
        Column("status", "status", "orderstatus", everyday=True),
        Column("plus_volume", "volume", "plusqty plusquantity"),
        Column("after", "id", "afterorder follows", everyday=True),
        Column("pump_reach", "metres", "", "boomlength boomreach boom reach", everyday=True),
        Column("pump", "id", "pumpid pumpno", everyday=True),
        Column("plant_costs", "prices"),
        *(
            Column(field, "label", names, everyday=True)
            for field, names in {
                "address": "siteaddress deliveryaddress jobaddress adres adresse direccion",
                "contact": "sitecontact contactname contactperson",
                "phone": "sitephone contactphone phoneno phonenumber telephone tel mobile "
                "telefoon telefon telefono",
                "reference": "customerreference customerref ponumber pono po purchaseorder ref",
                "notes": "note drivernotes deliverynotes instructions remarks comments comment",
            }.items()
        ),
        _METADATA,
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
        *_AVAILABLE,
        Column("unload_minutes", "minutes", "unload unloading unloadtime unloadingtime"),
        Column("features", "names", "feature equipment"),
        _DOWNTIME,
        Column("out_of_service", "flag"),
        Column("driver", "label", "drivername chauffeur fahrer", everyday=True),
        Column("cost", "number", "truckcost", everyday=True),
        *_WORK_RULES,
        _METADATA,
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
        Column("prepare_minutes", "minutes", "prepare preparetime preptime"),
        _METADATA,
    ],
    "pumps": [
        Column("id", "id", "pumpid pumpno pumpnumber pumpcode", "pump no number name unit"),
        Column("reach", "metres", "pumpreach boom boomlength boomreach"),
        Column("start", "id", "startplant homeplant", "plant home base depot yard"),
        *_AVAILABLE,
        Column("setup_minutes", "minutes", "setup setuptime"),
        Column("wash_minutes", "minutes", "wash washtime washout washouttime"),
        _DOWNTIME,
        Column("out_of_service", "flag"),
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
        Column("load_sizing", "text"),
        Column("min_load", "volume", "minimumload smallestload"),
        Column("safety_minutes", "minutes", "safety safetymargin"),
        *_WORK_RULES,
        *(
            Column(weight, "number", f"{key_of(weight)}weight", within="costs")
            for weight in ("paid_time", "overtime", "thin_margin")
        ),
    ],
}
