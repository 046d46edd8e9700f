"""The bundled examples, as `/v1/examples` lists them."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, Field

from app.examples import DESCRIPTIONS, example_data


class Example(BaseModel):
    id: str = Field(description="Its short name.", examples=["tiny"])
    name: str = Field(description="Its title.")
    description: str = Field(description="What it shows.")
    request: dict[str, Any] = Field(description="Ready to send to `POST /v1/jobs`.")


def examples() -> list[Example]:
    requests = {example: example_data(example) for example in DESCRIPTIONS}
    return [
        Example(id=example, name=data["name"], description=DESCRIPTIONS[example], request=data)
        for example, data in requests.items()
    ]
