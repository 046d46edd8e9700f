"""A known day, written as an office with some mix of habits would write it."""

from dataclasses import dataclass, field
from datetime import date, time

from tests.app.files.saving import WORKBOOKS, Corrected, Merged, Struck, as_csv

DAY, YARD = date(2026, 3, 2), 0.764554857984
BASE = {
    "date": DAY.isoformat(),
    "plants": [{"id": "North"}, {"id": "South"}],
    "trucks": [{"id": "T1", "capacity": 8}],
}
FIELDS = ["id", "customer", "volume", "start", "travel", "notes", "status"]
HEADERS = {
    "en": ["Order No", "Customer", "Qty", "Time", "Travel", "Notes", "Status"],
    "de": ["Auftrag", "Kunde", "Menge", "Uhrzeit", "Fahrzeit", "Bemerkung", "Status"],
    "fr": ["N° de commande", "Client", "Quantité", "Heure", "Trajet", "Remarques", "Statut"],
    "es": ["Pedido", "Cliente", "Cantidad", "Hora", "Viaje", "Notas", "Estado"],
    "nl": ["Ordernr", "Klant", "Hoeveelheid", "Aanvang", "Rijtijd", "Opmerking", "Status"],
}
LOWER_ROW = ["No", "Name", "Ordered", None, "Minutes", None, None]
WORDS = {
    "en": ("Monday 2 March 2026", "Tuesday 3 March", "Cancelled", "W/C", "Total"),
    "de": ("Montag, 02.03.2026", "Dienstag, 3. März", "storniert", "auf Abruf", "Summe"),
    "fr": ("lundi 2 mars 2026", "mardi 3 mars", "Annulée", "à définir", "Total"),
    "es": ("lunes 2 de marzo", "martes 3 de marzo", "anulado", "por definir", "Total"),
    "nl": ("ma 2 maart 2026", "di 3 maart", "vervallen", "n.t.b.", "Totaal"),
}
CLOCKS = {
    "24h": lambda t: f"{t:%H:%M}",
    "military": lambda t: f"{t:%H%M}",
    "french": lambda t: f"{t.hour}h{t:%M}",
    "am/pm": lambda t: f"{t:%I:%M %p}".lstrip("0"),
    "no pm": lambda t: f"{t:%I:%M}".lstrip("0"),
    "no pm, no colon": lambda t: f"{t:%I%M}".lstrip("0"),
    "cell": lambda t: t,
    "cell, no pm": lambda t: t.replace(hour=t.hour % 12 or 12),
    "column": lambda t: f"{t:%I:%M}".lstrip("0"),
}
HABITS = (
    *("sorted", "title", "yards", "headings", "weekday sheets", "two rows", "second header"),
    *("ditto", "plus", "prices", "order date", "matrix", "total", "gaps", "strikes", "merges"),
)


@dataclass
class Order:
    id: str
    customer: str
    volume: float
    start: time
    travel: int
    fate: str
    has_plus: bool = False


@dataclass
class Office:
    """`random` decides all."""

    random: object
    size: int = 0
    habits: set = field(default_factory=set)

    def __post_init__(self):
        pick = self.random.choice
        self.format = pick(["csv", *WORKBOOKS])
        self.language, self.clock = pick([*HEADERS]), pick([*CLOCKS])
        self.habits = {habit for habit in HABITS if self.random.random() < 0.35}
        if self.format == "csv":
            self.habits -= {"weekday sheets", "matrix", "strikes", "merges"}
            self.clock = self.clock.removeprefix("cell, ")
        if self.language != "en":
            self.habits -= {"two rows", "yards"}
        self.orders = [self._order(101 + n) for n in range(self.size or self.random.randint(1, 9))]
        if "sorted" in self.habits:
            self.orders.sort(key=lambda order: order.start)

    def _order(self, number):
        pick = self.random.choice
        return Order(
            str(number),
            pick(["Alder Build", "Birch, Homes", "Müller"]),
            self.random.randint(2, 80) / 2,
            time(self.random.randint(6, 16), pick([0, 15, 30])),
            self.random.randint(5, 45),
            pick(["firm"] * 6 + ["cancelled", "no time"]),
            "plus" in self.habits and self.random.random() < 0.3,
        )

    def meant(self):
        """By id, what is to be planned on `DAY`."""
        factor = YARD if "yards" in self.habits else 1
        return {
            o.id: (
                o.customer,
                round(o.volume * factor, 3),
                f"{o.start:%H:%M}",
                o.travel,
                o.has_plus,
            )
            for o in self.orders
            if o.fate == "firm"
        }

    def file(self):
        monday, tuesday, *_, total = WORDS[self.language]
        has = self.habits.__contains__
        rows = [[monday]] * has("title") + [["Quantities in cubic yards"]] * has("yards")
        columns = self._columns()
        rows += self._header(columns) + [[monday]] * has("headings")
        above = None
        for number, order in enumerate(self.orders):
            if has("second header") and number == len(self.orders) // 2:
                columns, above = self._columns(), None
                rows += [[], *self._header(columns)]
            rows += self._rows(order, above, columns) + [[]] * has("gaps")
            above = order
        if has("total"):
            volume = self._figure(sum(order.volume for order in self.orders))
            rows.append(
                [volume if c == "volume" else total if c == "id" else None for c in columns]
            )
        other = self._rows(Order("900", "Next", 5, time(9), 10, "firm"), None, columns)
        rows += [[tuesday], *other] * has("headings")
        sheets = {"Tue": self._header(columns) + other} if has("weekday sheets") else {}
        sheets["Mon"] = rows
        if has("matrix"):
            sheets["Travel"] = [[None, "North"], *([o.id, o.travel] for o in self.orders)]
        if self.format == "csv":
            return as_csv(sheets, "," if self.language == "en" else ";")
        return WORKBOOKS[self.format](sheets)

    def _columns(self):
        columns = [c for c in FIELDS if not (c == "travel" and "matrix" in self.habits)]
        columns += ["Rate", "Amount"] * ("prices" in self.habits)
        columns += ["Order Date"] * ("order date" in self.habits)
        columns += ["AM/PM"] * (self.clock == "column")
        return [columns[0], *self.random.sample(columns[1:], len(columns) - 1)]

    def _header(self, columns):
        names = dict(zip(FIELDS, HEADERS[self.language], strict=True))
        if "two rows" not in self.habits:
            return [[names.get(column, column) for column in columns]]
        lower, names["id"] = dict(zip(FIELDS, LOWER_ROW, strict=True)), "Order"
        return [[names.get(c, c) for c in columns], [lower.get(c) for c in columns]]

    def _figure(self, number):
        if self.format != "csv":
            return number
        return f"{number:g}".replace(".", "." if self.language == "en" else ",")

    def _rows(self, order, above, columns):
        has, chance = self.habits.__contains__, self.random.random
        *_, cancelled, no_time, _ = WORDS[self.language]
        is_ditto = has("ditto") and above and above.customer == order.customer
        cells = {
            "id": order.id,
            "customer": '"' if is_ditto else order.customer,
            "volume": f"{order.volume:g}+" if order.has_plus else self._figure(order.volume),
            "start": CLOCKS[self.clock](order.start),
            "AM/PM": f"{order.start:%p}",
            "travel": order.travel,
            "Rate": 135,
            "Amount": self._figure(135 * order.volume),
            "Order Date": date(2026, 2, 24),
        }
        if order.fate == "no time":
            cells |= {"start": no_time, "AM/PM": None}
        elif order.fate == "cancelled" and has("strikes"):
            cells = {name: Struck(cell) for name, cell in cells.items()}
        elif order.fate == "cancelled":
            cells["status" if chance() < 0.7 else "notes"] = cancelled
        elif has("strikes") and not order.has_plus and chance() < 0.3:
            cells["volume"] = Corrected("6", f"{order.volume:g}")
        if has("merges") and order.fate == "firm" and chance() < 0.4:
            cells = {name: Merged(cell) for name, cell in cells.items()} | {"notes": "gate 2"}
            second = {"notes": "ring first"}
            return [[each.get(column) for column in columns] for each in (cells, second)]
        return [[cells.get(column) for column in columns]]
