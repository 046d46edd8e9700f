"""From the bytes of a JSON body to a model of `app.schemas`, or to errors that name fields."""
