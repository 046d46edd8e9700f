"""Webhooks: the caller's URLs that are told of jobs and days."""

from __future__ import annotations

import base64
import secrets
from typing import Annotated

from fastapi import APIRouter, Depends, Response

from app.api.bodies import json_body
from app.api.dependencies import Body, Config, Service, Tenant, Working
from app.api.errors import not_found, problems, uuid_of
from app.parsing.documents import parse
from app.schemas.errors import InvalidInput
from app.schemas.webhook_urls import check_listed
from app.schemas.webhooks import (
    NewWebhook,
    Webhook,
    WebhookList,
    WebhookWithAttempts,
    WebhookWithSecret,
)
from app.storage.webhooks import WebhookQueries

router = APIRouter(prefix="/v1/webhooks", tags=["Webhooks"])

SECRET_BYTES = 32


async def _webhooks(service: Service, tenant: Tenant) -> WebhookQueries:
    return WebhookQueries(service.database, tenant)


Webhooks = Annotated[WebhookQueries, Depends(_webhooks)]


@router.post("", status_code=201, responses=problems(429), openapi_extra=json_body(NewWebhook))
async def add_webhook(
    webhooks: Webhooks, settings: Config, work: Working, body: Body, response: Response
) -> WebhookWithSecret:
    """Messages follow the Standard Webhooks specification, and are retried for a day."""
    new = await work.by_size(len(body), parse, NewWebhook, body, settings.limits)
    try:
        check_listed(new.url, settings.webhook_urls)
    except ValueError as error:
        raise InvalidInput([("url", str(error))]) from None
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(SECRET_BYTES)).decode()
    most = settings.max_webhooks
    row = await webhooks.add(new.url, list(dict.fromkeys(new.events)), secret, most)
    if row is None:
        raise InvalidInput([("", f"The limit of {most:,} webhooks is reached. Delete one.")])
    response.headers["Location"] = f"{router.prefix}/{row.id}"
    return WebhookWithSecret(**row._mapping, waiting=0)


@router.get("")
async def list_webhooks(webhooks: Webhooks) -> WebhookList:
    """All of them, without their secrets."""
    return WebhookList(items=[Webhook(**row._mapping) for row in await webhooks.newest()])


@router.get("/{webhook_id}", responses=problems(404))
async def get_webhook(webhooks: Webhooks, webhook_id: str) -> WebhookWithAttempts:
    """With its last 100 attempts."""
    row = await webhooks.get(uuid_of("webhook", webhook_id))
    if row is None:
        raise not_found("webhook")
    return WebhookWithAttempts(**row._mapping)


@router.delete("/{webhook_id}", status_code=204, responses=problems(404))
async def delete_webhook(webhooks: Webhooks, webhook_id: str) -> None:
    """Remove it, with the messages that wait for it."""
    if not await webhooks.delete(uuid_of("webhook", webhook_id)):
        raise not_found("webhook")
