"""The list of URLs is compared as text here. Nothing is looked up or called."""

import pytest

from app.schemas.webhook_urls import check_listed

LISTED = ["https://erp.example/hooks", "http://batch.example:8080/"]


@pytest.mark.parametrize(
    "url",
    [
        "https://erp.example/hooks",
        "https://erp.example/hooks/",
        "https://erp.example/hooks/north/v1.2?token=a/b&plant[]=1",
        "HTTPS://ERP.example:443/hooks",
        "https://erp.example/%68ooks/caf%C3%A9",
        "http://batch.example:8080",
        "http://batch.example:8080/any/path",
    ],
)
def test_a_url_under_a_listed_one_is_taken(url):
    assert check_listed(url, LISTED) is None


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("http://erp.example/hooks", "does not lie under"),
        ("https://erp.example:8443/hooks", "does not lie under"),
        ("http://batch.example/", "does not lie under"),
        ("https://erp.example.other.example/hooks", "does not lie under"),
        ("https://www.erp.example/hooks", "does not lie under"),
        ("https://erp.example/hooks-old", "does not lie under"),
        ("https://erp.example/Hooks", "does not lie under"),
        ("https://erp.example/?/hooks", "does not lie under"),
        ("https://erp.example/hooks/../admin", r"\. or \.\."),
        ("https://erp.example/hooks/%2e%2E/admin", r"\. or \.\."),
        ("https://erp.example/hooks/..;x/admin", r"\. or \.\."),
        ("https://erp.example/hooks/..%2Fadmin", "encoded /"),
        ("https://erp.example/hooks/%252e%252e/admin", "encoded /"),
        ("https://erp.example/hooks/%0A", "control character"),
        ("https://erp.example/hooks/..\\admin", "Write an http"),
        ("https://erp.example@other.example/hooks", "no user name"),
        ("https://erp.example/hooks#part", "fragment"),
        ("https://erp.example/hooks\n", "Write an http"),
        ("https://erp.example/hooks/café", "in ASCII"),
        ("https://erp.example:70000/hooks", "A port is"),
        ("ftp://erp.example/hooks", "Write an http"),
        ("erp.example/hooks", "Write an http"),
    ],
)
def test_any_other_is_refused_with_the_cause_and_without_the_list(url, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        check_listed(url, LISTED)
    assert "batch.example" not in str(refusal.value)
