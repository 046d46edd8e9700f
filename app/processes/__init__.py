"""Child processes: the launcher, the child's side of a start, signals and messages."""
