"""Each module here that defines `router` is served."""
