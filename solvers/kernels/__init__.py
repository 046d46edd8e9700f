"""The compiled search kernels, and what they share. `docs/search.md` explains them."""
