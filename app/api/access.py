"""Who may call. These are middleware, so that no route can forget them."""

from __future__ import annotations

import hashlib
import hmac
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from app.api.errors import problem
from app.schemas.errors import printable
from app.settings import DEFAULT_TENANT, PREFIX, Settings, is_loopback


def needs_key(path: str) -> bool:
    return path.startswith(("/v1/", "/metrics"))


class Keys:
    """Finds the caller's tenant, and leaves it in the request's state."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._tenants = [(_digest(key), tenant) for key, tenant in settings.tenants.items()]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and needs_key(scope["path"]):
            header = Headers(scope=scope).get("authorization")
            tenant = self._tenant_of(header or "") if self._tenants else DEFAULT_TENANT
            if tenant is None:
                cause = "This key is not known." if header else "A key is needed."
                detail = f"{cause} Send one as `Authorization: Bearer KEY`."
                refusal = problem(401, detail, {"WWW-Authenticate": "Bearer"})
                return await refusal(scope, receive, send)
            scope.setdefault("state", {})["tenant"] = tenant
        return await self._app(scope, receive, send)

    def _tenant_of(self, header: str) -> str | None:
        """Digests of one length are compared, all of them, so that the time taken tells nothing."""
        scheme, _, key = header.partition(" ")
        presented = _digest(key.strip())
        found = [tenant for known, tenant in self._tenants if hmac.compare_digest(known, presented)]
        return found[0] if found and scheme.lower() == "bearer" else None


class LocalOnly:
    """For a service without keys, which any web page that its user opens could otherwise call.

    A page on another site gives itself away by its Origin. One that has pointed its own name at
    this machine gives itself away by its Host.
    """

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._hosts = {host.lower() for host in settings.allowed_hosts}
        self._any_host = not (is_loopback(settings.host) or self._hosts)
        self._origins = set(settings.cors_origins)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = self._refusal(Headers(scope=scope)) if scope["type"] == "http" else None
        await (problem(403, refusal) if refusal else self._app)(scope, receive, send)

    def _refusal(self, headers: Headers) -> str | None:
        host, origin = headers.get("host", "localhost").lower(), headers.get("origin")
        name = _host_name(host)
        if not (self._any_host or is_loopback(name) or name in self._hosts):
            return f"Host {printable(host)} is not this machine. See {PREFIX}ALLOWED_HOSTS."
        trusted = {f"http://{host}", f"https://{host}", *self._origins}
        if origin is not None and origin.lower() not in trusted and "*" not in trusted:
            return f"Origin {printable(origin)} is another site. See {PREFIX}CORS_ORIGINS."
        return None


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


def _host_name(host: str) -> str:
    try:
        return "" if "@" in host else urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""
