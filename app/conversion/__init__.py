"""From a request to the `Problem` that engines solve. `day.to_day` is the way in."""
