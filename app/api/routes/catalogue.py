"""What the service has to offer: its engines, and days to try them on."""

from __future__ import annotations

from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.api.errors import ApiError, problems
from app.examples import DESCRIPTIONS, example_data
from app.schemas.examples import Example
from solvers.engines.registry import engines

router = APIRouter(prefix="/v1", tags=["Engines and examples"])


class EngineInfo(BaseModel):
    name: str = Field(description="For `options.engine`.", examples=["search"])
    summary: str = Field(description="What it does.")
    source: str | None = Field(description="The paper that it follows.")
    proves: bool = Field(description="Whether it can prove a plan optimal.")
    supports: list[str] = Field(description="The optional parts of the model that it takes.")
    refuses: list[str] = Field(description="Those for which it answers 422.")


class EngineList(BaseModel):
    items: list[EngineInfo]


class ExampleList(BaseModel):
    items: list[Example]


@router.get("/engines")
def list_engines() -> EngineList:
    """Each engine, with the parts of the model that it takes."""
    items = [EngineInfo.model_validate(e, from_attributes=True) for e in engines().values()]
    return EngineList(items=items)


@router.get("/examples")
def list_examples() -> ExampleList:
    """Requests that are ready to send."""
    requests = {example: example_data(example) for example in DESCRIPTIONS}
    items = [
        Example(id=example, name=data["name"], description=DESCRIPTIONS[example], request=data)
        for example, data in requests.items()
    ]
    return ExampleList(items=items)


@router.get("/examples/{example_id}", responses=problems(404))
def get_example(example_id: str) -> dict[str, Any]:
    """One example's request alone, to pipe into `POST /v1/jobs`."""
    if example_id not in DESCRIPTIONS:
        raise ApiError(404, f"There is no such example. Choose from {', '.join(DESCRIPTIONS)}.")
    return example_data(example_id)
