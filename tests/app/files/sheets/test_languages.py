"""A sheet in each language is read in full."""

import pytest

from app.files.sheets.columns import COLUMNS, KINDS
from app.files.sheets.headers import match_header
from app.files.sheets.languages import languages, listed
from tests.app.files.sample_files import imported, orders, refused, sheet_with, starts

SHEETS = {
    "de": "Auftrags-Nr.;Kunde;Menge in m³;Lieferdatum;Uhrzeit;Fahrzeit (Min.);Betonsorte;"
    "Teillieferung;Status;Bemerkung\n1;Maes;7,5;Di., 3. März 2026;13.30 Uhr;20;C30;ja;auf Abruf;B",
    "fr": "N° de commande;Client;Qté (m³);Date de livraison;Heure de livraison;Temps de trajet;"
    "Formule;Livraison partielle;État;Remarques\n"
    "1;Maes;7,5;mardi 3 mars;13 h 30;20 mn;C30;O;à confirmer;B",
    "es": "Nº de pedido;Cliente;Cantidad;Fecha;Hora;Tiempo de viaje (minutos);Mezcla;"
    "Parcial;Estado;Observaciones\n1;Maes;7,5;3 de marzo de 2026;1:30 p. m.;20;"
    "C30;Sí;por confirmar;B",
    "nl": "Ordernr.;Klant;Aantal m3;Leverdatum;Aanvang;Rijtijd in minuten;Mengsel;"
    "Deellevering;Status;Opmerkingen\n1;Maes;7,5;di 3 mrt;13u30;20;C30;J;op afroep;B",
}


@pytest.mark.parametrize("language", SHEETS)
def test_headers_dates_times_and_words_are_read(language):
    answer = imported(SHEETS[language])
    assert answer.problem["orders"] == [
        {"id": "1", "customer": "Maes", "volume": 7.5, "start": "13:30", "travel_minutes": 20}
        | {"mix": "C30", "allow_partial": True, "status": "will_call", "notes": "B"}
    ]
    assert answer.warnings == [
        "The orders are for 2026-03-03, so that is the date, and not 2026-03-02."
    ]


@pytest.mark.parametrize(
    "cell", ["um 14 Uhr", "14 heures", "vers 14h", "2 de la tarde", "a las 14:00 h", "14.00 uur"]
)
def test_a_time_may_have_its_words(cell):
    assert starts(sheet_with("On Job", cell)) == ["14:00"]


def test_a_language_that_has_the_day_first_settles_a_date():
    assert imported("Commande;Qté;Heure;Date\nA;8;8h;04/05/2026").problem["date"] == "2026-05-04"


@pytest.mark.parametrize("language", languages())
def test_a_language_has_only_the_topics_of_english_and_each_name_means_its_field(language):
    english = languages()["en"]
    for table, entries in languages()[language].items():
        if table in (*KINDS, "any"):
            fields = {f for kind in KINDS if table in (kind, "any") for f in COLUMNS[kind]}
            assert {*entries, *entries.get("loose", ())} - {"loose"} <= fields
        elif isinstance(entries, dict):
            assert entries.keys() <= english[table].keys()
    for kind, columns in COLUMNS.items():
        for field in columns:
            for topic in (kind, "any", f"{kind}.loose", "any.loose"):
                for name in listed(language, f"{topic}.{field}"):
                    match = match_header(kind, name)
                    assert field in {each.column.field for each in (match, match.rather) if each}, (
                        name
                    )


def test_a_letter_is_yes_only_in_its_own_language():
    assert orders("Commande;Qté;Heure;Annulée\nA;8;8h;O")[0]["status"] == "cancelled"
    assert "is not yes or no" in refused(sheet_with("Cancelled", "x", "o")).message


def test_a_word_for_a_day_or_a_time_is_told_by_its_cells():
    problem = imported("Auftrag;Menge;Liefertermin;Uhrzeit\nA;8;04.03.2026;7:30").problem
    assert (problem["date"], problem["orders"][0]["start"]) == ("2026-03-04", "07:30")
