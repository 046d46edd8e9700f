"""The plants and yards of a day, as a sheet may call them."""

from __future__ import annotations

import unicodedata

from app.files.draft import Document, Draft
from app.files.sheets.languages import keys
from app.files.sheets.spelling import key_of
from app.parsing.documents import items_of


class Places:
    def __init__(self, document: Document) -> None:
        places = [item for kind in ("plants", "yards") for item in items_of(document, kind)]
        self.ids = {str(place.get("id")) for place in places}
        self.names: dict[str, set[str]] = {}
        """From each id and name, in lower case, to the ids that it fits."""
        for place in places:
            for name in filter(None, (place.get("id"), place.get("name"))):
                self.names.setdefault(folded(str(name)), set()).add(str(place.get("id")))

    def find(self, name: str) -> str | None:
        """By its id, or by its name or its id in another case if only one fits."""
        fits = {name} if name in self.ids else self.names.get(folded(name), set())
        return min(fits) if len(fits) == 1 else None

    def matched(self, name: str) -> str:
        return self.find(name) or name


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def match_plants(draft: Draft, own: Document) -> None:
    """Gives the plants that the file's own items name their ids."""
    places = Places(draft.document)
    matched = places.matched
    for position, order in enumerate(own.get("orders", [])):
        if isinstance(costs := order.get("plant_costs"), dict):
            order["plant_costs"] = {matched(plant): cost for plant, cost in costs.items()}
            if len(order["plant_costs"]) < len(costs):
                draft.fail(f"orders[{position}].plant_costs", "This names one plant twice.")
        if isinstance(order.get("plants"), list):
            whole = matched(", ".join(order["plants"]))
            order["plants"] = (
                [whole] if whole in places.ids else list(map(matched, order["plants"]))
            )
            if whole not in places.ids and (not whole or key_of(whole) in keys("words.any")):
                del order["plants"]
    for item in (*own.get("trucks", []), *own.get("pumps", [])):
        item.update({end: matched(item[end]) for end in ("start", "end") if end in item})
