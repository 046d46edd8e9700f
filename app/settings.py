"""Settings, from `POURPLAN_*` variables and the command line. They are checked at the start."""

from __future__ import annotations

import ipaddress
import os
import re
import sys
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from app.schemas.limits import Limits
from app.schemas.tiles import tiles_origin
from app.schemas.webhook_urls import address_of
from solvers.cache_dir import cache_dir

PREFIX = "POURPLAN_"
DEFAULT_TENANT = "default"
SERVICE_LINK = re.compile(r"(tcp|udp|sctp)://")
URL_FORM = (
    "Write it as postgresql://user:password@host:5432/database, "
    "with signs such as @, / and % in the password percent-encoded"
)
ROUTER_URL_FORM = (
    "Write the server's own address, such as http://localhost:5000 or "
    "https://user:password@host/path, with signs such as @, / and # in the password percent-encoded"
)
_ROUTER_URL = re.compile(
    r"https?://([^/?#@]*@)?([\w.-]+|\[[0-9a-f:.]+\])(:\d+)?(/[^?#@]*)?(\?[^#@]*)?", re.IGNORECASE
)


def _split(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


Words = Annotated[list[str], NoDecode, BeforeValidator(_split)]


def _default_data_dir() -> Path:
    """Root's home is closed to the unprivileged user that runs Postgres."""
    if os.geteuid() == 0:
        return Path("/var/lib/pourplan")
    return Path(os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share"), "pourplan")


class Settings(BaseSettings):
    """docs/operations.md describes each one."""

    model_config = SettingsConfigDict(
        env_prefix=PREFIX,
        env_ignore_empty=True,
        frozen=True,
        allow_inf_nan=False,
        hide_input_in_errors=True,
    )

    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    workers: int = Field(default=1, ge=0)
    data_dir: Path = Field(default_factory=_default_data_dir)
    database_url: str | None = Field(default=None, repr=False)
    database_timeout_seconds: float = Field(default=10, gt=0)

    api_keys: Words = Field(default=[], repr=False)
    allow_no_keys: bool = False
    allowed_hosts: Words = []
    cors_origins: Words = []
    webhook_urls: Words = []

    router_url: str | None = Field(default=None, repr=False)
    router_kind: Literal["osrm", "valhalla"] | None = None
    router_map: str | None = Field(default=None, max_length=200)
    router_timeout_seconds: float = Field(default=30, gt=0, le=3600)
    router_retry_seconds: float = Field(default=30, ge=0, le=86_400)
    router_cache_days: float = Field(default=7, gt=0, le=3650)
    roads_file: Path | None = None
    roads_dir: Path = Field(default_factory=lambda: cache_dir() / "roads")
    truck_factor: float = Field(default=1.4, ge=0.5, le=5)
    tiles_url: str | None = Field(default=None, repr=False)
    tiles_credit: str | None = Field(default=None, max_length=500)

    max_body_bytes: int = Field(default=20_000_000, gt=0)
    max_queued_jobs: int = Field(default=2000, gt=0)
    max_orders: int = Field(default=Limits().orders, gt=0)
    max_trucks: int = Field(default=Limits().trucks, gt=0)
    max_pumps: int = Field(default=Limits().pumps, gt=0)
    max_plants: int = Field(default=Limits().plants, gt=0)
    max_yards: int = Field(default=Limits().yards, gt=0)
    max_travel: int = Field(default=Limits().travel, gt=0)
    max_loads: int = Field(default=Limits().loads, gt=0)
    max_horizon_days: float = Field(default=Limits().horizon_days, gt=0)
    max_solve_seconds: float = Field(default=Limits().solve_seconds, gt=0)
    max_threads: int = Field(default=Limits().threads, gt=0)
    max_unpacked_bytes: int = Field(default=Limits().unpacked_bytes, gt=0)
    max_import_seconds: float = Field(default=Limits().import_seconds, gt=0)
    max_day_events: int = Field(default=Limits().day_events, gt=0)
    max_call_events: int = Field(default=Limits().call_events, gt=0)
    max_days: int = Field(default=10_000, gt=0)
    max_webhooks: int = Field(default=50, gt=0)
    max_fleets: int = Field(default=100, gt=0)
    max_solver_memory_mb: int = Field(default=4096, gt=0)

    heartbeat_seconds: float = Field(default=3, gt=0)
    stall_seconds: float = Field(default=15, gt=0)
    expire_after_days: float | None = Field(default=None, gt=0, le=36_500)
    preload_engines: Words = []
    health_file: Path | None = None

    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["json", "text"] = Field(
        default_factory=lambda: "text" if sys.stderr.isatty() else "json"
    )

    @property
    def limits(self) -> Limits:
        return Limits(**{f.name: getattr(self, f"max_{f.name}") for f in fields(Limits)})

    @property
    def tenants(self) -> dict[str, str]:
        """By key."""
        return {key: tenant for tenant, key in map(_tenant_and_key, self.api_keys)}

    def environment(self) -> dict[str, str]:
        """For a worker or a solver that we start: the same settings, without the keys.

        Nor does it inherit a map's file, for which we have a router running.
        """
        ours = f"{PREFIX}API_KEYS", f"{PREFIX}ROADS_FILE"
        inherited = {k: v for k, v in os.environ.items() if k.upper() not in ours}
        return inherited | {
            PREFIX + name.upper(): ",".join(value) if isinstance(value, list) else str(value)
            for name, value in self.model_dump(exclude={"api_keys"}, exclude_none=True).items()
        }

    @field_validator("log_level", "log_format", "router_kind", mode="before")
    @classmethod
    def _in_any_case(cls, word: str | None) -> str | None:
        return word and word.lower()

    @field_validator("port", mode="before")
    @classmethod
    def _unless_a_service_link(cls, port: object) -> object:
        """Kubernetes sets `POURPLAN_PORT=tcp://…` in each pod beside a service of that name."""
        is_link = isinstance(port, str) and SERVICE_LINK.match(port)
        return cls.model_fields["port"].default if is_link else port

    @field_validator("database_url")
    @classmethod
    def _check_url(cls, url: str | None) -> str | None:
        if url is None:
            return None
        plain, found = re.subn(r"^postgres(ql)?(\+\w+)?://", "postgresql://", url)
        if not found:
            raise ValueError(URL_FORM)
        return plain

    @field_validator("router_url")
    @classmethod
    def _check_router_url(cls, url: str | None) -> str | None:
        if url is not None and not _is_router_url(url):
            raise ValueError(ROUTER_URL_FORM)
        return url

    @field_validator("api_keys")
    @classmethod
    def _check_keys(cls, entries: list[str]) -> list[str]:
        owners: dict[str, str] = {}
        for place, (tenant, key) in enumerate(map(_tenant_and_key, entries), start=1):
            if not (tenant and key and key.isascii() and key.isprintable()):
                raise ValueError(f"Entry {place} should be `key` or `tenant:key`, the key in ASCII")
            if owners.setdefault(key, tenant) != tenant:
                raise ValueError(f"Entry {place} gives another tenant's key again")
        return entries

    @field_validator("cors_origins")
    @classmethod
    def _check_origins(cls, origins: list[str]) -> list[str]:
        for origin in origins:
            if not re.fullmatch(r"\*|https?://[^/*]+/?", origin):
                raise ValueError(f"{origin} should be * or an origin such as https://erp.example")
        return [origin.lower().removesuffix("/") for origin in origins]

    @field_validator("webhook_urls")
    @classmethod
    def _check_webhook_urls(cls, urls: list[str]) -> list[str]:
        for place, url in enumerate(urls, start=1):
            try:
                address_of(url)
            except ValueError as error:
                raise ValueError(f"Entry {place}: {error}".removesuffix(".")) from None
            if "?" in url:
                raise ValueError(f"Entry {place} has a query, which is not compared. Leave it out")
        return urls

    @field_validator("tiles_url")
    @classmethod
    def _check_tiles_url(cls, url: str | None) -> str | None:
        if url is not None:
            tiles_origin(url)
        return url

    @model_validator(mode="after")
    def _check_tiles_credit(self) -> Self:
        if self.tiles_url and not (self.tiles_credit or "").strip():
            raise ValueError(
                f"{PREFIX}TILES_URL needs {PREFIX}TILES_CREDIT: the words that the tiles' source "
                "asks to be shown on a map, such as © OpenStreetMap contributors"
            )
        return self

    @model_validator(mode="after")
    def _check_router(self) -> Self:
        if self.router_url and self.roads_file:
            raise ValueError(f"Give {PREFIX}ROUTER_URL or {PREFIX}ROADS_FILE (--roads), not both")
        if self.router_url and not self.router_kind:
            raise ValueError(
                f"With {PREFIX}ROUTER_URL, set {PREFIX}ROUTER_KIND to osrm or valhalla"
            )
        return self

    @model_validator(mode="after")
    def _check_stall(self) -> Self:
        if self.stall_seconds < 2 * self.heartbeat_seconds:
            raise ValueError(f"{PREFIX}STALL_SECONDS must be at least two heartbeats")
        return self


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _is_router_url(url: str) -> bool:
    if not (re.fullmatch(r"[!-~]{1,2000}", url) and (parts := _ROUTER_URL.fullmatch(url))):
        return False
    try:
        return urlsplit(parts[0]).port != 0
    except ValueError:
        return False


def _tenant_and_key(entry: str) -> tuple[str, str]:
    tenant, colon, key = entry.partition(":")
    return (tenant, key) if colon else (DEFAULT_TENANT, entry)
