from pathlib import Path

import pytest

from app.schemas.checks import CheckResponse
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest


def fields_of(model):
    schema = model.model_json_schema()
    for part in (schema, *schema["$defs"].values()):
        yield from part.get("properties", {}).items()


@pytest.mark.parametrize("model", [PlanRequest, Plan, CheckResponse])
def test_every_field_is_described_in_the_schema_and_the_manual(model):
    manual = (Path(__file__).parents[3] / "docs/model.md").read_text()
    assert [name for name, field in fields_of(model) if not field.get("description")] == []
    assert [name for name, _ in fields_of(model) if f"`{name}`" not in manual] == []
