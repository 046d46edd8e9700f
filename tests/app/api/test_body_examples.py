import pytest

from app.api.body_examples import BODY_EXAMPLES


@pytest.mark.parametrize("model", list(BODY_EXAMPLES))
def test_the_openapi_document_shows_the_example_of_a_body(client, model):
    schemas = client.get("/openapi.json").json()["components"]["schemas"]
    assert schemas[model.__name__]["examples"] == [BODY_EXAMPLES[model]]
