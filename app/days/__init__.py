"""The live day: its events, the facts that follow from them, and each re-plan."""
