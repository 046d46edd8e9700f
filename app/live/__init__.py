"""What a dispatcher asks of a plan during the day: a re-plan, a quote, the risk."""
