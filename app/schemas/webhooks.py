"""Webhooks, as callers state and receive them."""

from __future__ import annotations

from typing import Annotated, Literal, get_args
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field

from app.schemas.times import Instant
from app.schemas.values import FAIL_FAST, Input

WebhookEvent = Literal["job.ended", "day.planned", "day.alert"]
LONGEST_URL = 2000


class NewWebhook(Input):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"url": "https://erp.example/hooks", "events": ["day.planned"]}]
        }
    )

    url: str = Field(
        strict=True,
        max_length=LONGEST_URL,
        description="Where messages are posted. It lies under one in `POURPLAN_WEBHOOK_URLS`.",
    )
    events: Annotated[list[WebhookEvent], FAIL_FAST] = Field(
        default=list(get_args(WebhookEvent)), min_length=1, description="What it is told of."
    )


class Webhook(BaseModel):
    id: UUID = Field(description="Given by the service.")
    url: str = Field(description="Where messages are posted.")
    events: list[WebhookEvent] = Field(
        description="What it is told of. Empty once its receiver has answered 410."
    )
    created_at: Instant = Field(description="When it was added.")
    waiting: int = Field(description="Messages that are still to be delivered.")


class WebhookWithSecret(Webhook):
    secret: str = Field(description="To verify its messages with. It is shown only here.")


class WebhookAttempt(BaseModel):
    message: UUID = Field(description="The `webhook-id` header.")
    type: WebhookEvent = Field(description="The message's event.")
    attempt: int = Field(description="1 for the message's first.")
    at: Instant = Field(description="When it ended.")
    seconds: float = Field(description="How long it took.")
    status: int | None = Field(description="The HTTP status, if there was an answer.")
    error: str | None = Field(description="Why it failed; null if the message was delivered.")
    retry_at: Instant | None = Field(description="When the message is due again, if it is.")


class WebhookWithAttempts(Webhook):
    attempts: list[WebhookAttempt] = Field(description="The last ones, newest first.")


class WebhookList(BaseModel):
    items: list[Webhook] = Field(description="Newest first.")
