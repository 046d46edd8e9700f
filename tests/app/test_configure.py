"""Settings are checked at the start, and the manual lists them all."""

import os
from pathlib import Path

import pytest

from app.configure import load_settings
from app.settings import PREFIX, Settings
from app.startup import CannotStart


@pytest.fixture(autouse=True)
def no_settings(monkeypatch):
    for name in Settings.model_fields:
        monkeypatch.delenv(PREFIX + name.upper(), raising=False)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PORT", "http"),
        ("WORKERS", "-1"),
        ("STALL_SECONDS", "4"),
        ("MAX_SOLVE_SECONDS", "nan"),
        ("CORS_ORIGINS", "erp.example"),
        ("WEBHOOK_URLS", "erp.example/hooks"),
        ("WEBHOOK_URLS", "https://me:s3cret@erp.example"),
        ("WEBHOOK_URLS", "https://erp.example/hooks?token=s3cret"),
        ("PRELOAD_ENGINES", "fastest"),
        ("ROUTER_URL", "router.example:5000"),
        ("ROUTER_URL", "ftp://me:s3cret@router.example"),
        ("ROUTER_URL", "http://me:s3cret/a@router.example"),
        ("ROUTER_URL", "http://me:s3cret@router.example:99999"),
        ("ROUTER_KIND", "graphhopper"),
        ("TRUCK_FACTOR", "0"),
        ("API_KEYS", "a:s3cret,b:s3cret"),
        ("API_KEYS", ":s3cret"),
        ("API_KEYS", "s3crét"),
        ("DATABASE_URL", "mysql://me:s3cret@localhost/plans"),
        ("DATABASE_URL", "postgresql://me:s3cret%@localhost/plans"),
        ("DATABASE_URL", "postgresql://me:a@s3cret@localhost/plans"),
        ("DATABASE_URL", "postgresql://me:s3cret/a@localhost/plans"),
    ],
)
def test_a_bad_setting_is_named_and_its_secret_is_not_shown(monkeypatch, name, value):
    monkeypatch.setenv(PREFIX + name, value)
    with pytest.raises(CannotStart, match=PREFIX + name) as refusal:
        load_settings()
    assert "s3cr" not in str(refusal.value)


def test_a_router_needs_its_kind_and_does_not_go_with_a_map_file():
    url = "https://me:s3cret@router.example/osrm?key=s3cret"
    for more, cause in [({}, "ROUTER_KIND"), ({"router_kind": "osrm", "roads_file": "a"}, "both")]:
        with pytest.raises(CannotStart, match=cause) as refusal:
            load_settings(router_url=url, **more)
        assert "s3cr" not in str(refusal.value)
    settings = load_settings(router_url=url, router_kind="OSRM")
    assert settings.router_kind == "osrm" and "s3cr" not in repr(settings)


def test_a_flag_overrides_a_variable(monkeypatch):
    monkeypatch.setenv("POURPLAN_PORT", "8001")
    assert (load_settings(port=None).port, load_settings(port=0).port) == (8001, 0)


def test_a_url_written_for_sqlalchemy_is_taken():
    settings = load_settings(database_url="postgresql+psycopg://me@localhost/plans")
    assert settings.database_url == "postgresql://me@localhost/plans"


def test_a_child_process_gets_the_same_settings_but_for_the_keys(monkeypatch):
    monkeypatch.setenv("POURPLAN_API_KEYS", "acme:s3cret, bare")
    settings = load_settings(cors_origins="https://a.example,https://b.example", max_orders=7)
    assert settings.tenants == {"s3cret": "acme", "bare": "default"}
    monkeypatch.setattr(os, "environ", settings.environment())
    assert Settings() == settings.model_copy(update={"api_keys": []})


def test_the_manual_lists_every_setting():
    manual = (Path(__file__).parents[2] / "docs/operations.md").read_text()
    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in manual] == []


def test_the_link_that_kubernetes_sets_beside_a_service_is_no_port(monkeypatch):
    monkeypatch.setenv("POURPLAN_PORT", "tcp://10.96.0.7:80")
    monkeypatch.setenv("POURPLAN_PORT_80_TCP_PORT", "80")
    monkeypatch.setenv("POURPLAN_SERVICE_HOST", "10.96.0.7")
    assert (load_settings().port, load_settings(port=9000).port) == (8000, 9000)
