"""Questions about a plan that is already made. They run no engine."""
