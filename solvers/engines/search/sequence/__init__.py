"""The kernel for days on which only the orders served count. It keeps sequences, not times."""
