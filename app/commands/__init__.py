"""The commands of `pourplan`: each module defines `register(cli)` and imports little at the top."""
