"""The papers' placer: puts loads on trucks, plants and bays. It is not an engine itself.

The `priority`, `best_fit`, `greedy` and `hybrid_ga` engines decide which load comes next and when
it is wanted; `schedule.Schedule` does the rest. A placed load never moves, and loads are taken
back last first, so every state on the way is one that was valid before.
"""
