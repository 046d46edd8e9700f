"""The types of requests and responses, with the checks of their own fields."""
