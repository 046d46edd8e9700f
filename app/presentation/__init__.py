"""From an engine's result to the plan that callers receive. `plan.to_plan` is the way in."""
