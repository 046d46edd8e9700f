import pytest

from app.files.decoding import decode
from app.schemas.errors import InvalidInput


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Béton Québec; L\u2019Œuvre; 8 m³; N° 4", "cp1252"),
        ("Müller & Söhne; Straßenbau", "cp1252"),
        ("¾ stone; £40; Agilia®", "cp1252"),
        ("Łukasz Żółć; Łódź Budowa", "cp1250"),
        ("Dvořák; Stavby Přerov", "cp1250"),
        ("Yıldız İnşaat", "cp1254"),  # noqa: RUF001
        ("Бетон Строй", "cp1251"),
        ("Müller; Société Générale; Söhne", "mac_roman"),
    ],
)
def test_a_code_page_is_told_by_its_spelling_and_the_guess_is_said(text, page):
    warnings = []
    assert decode(text.encode(page), None, warnings.append) == text
    assert f"was read as {page}" in warnings[0]


@pytest.mark.parametrize(("text", "page"), [("建設表ウクカシ", "cp932"), ("混凝土公司", "gbk")])
def test_a_code_page_that_cannot_be_told_must_be_named(text, page):
    data = f"customer\n{text}".encode(page)
    with pytest.raises(InvalidInput, match="encoding: Row 2 has text that is not UTF-8"):
        decode(data, None, pytest.fail)
    assert decode(data, page, pytest.fail) == f"customer\n{text}"


def test_a_byte_order_mark_overrules_the_encoding_that_is_named():
    assert decode("Café".encode("utf-16"), "cp1250", pytest.fail) == "Café"


@pytest.mark.parametrize("name", ["klingon", "hex", "latin\0"])
def test_a_name_that_is_no_text_encoding_is_refused(name):
    with pytest.raises(InvalidInput, match="There is no encoding"):
        decode(b"id", name, pytest.fail)
