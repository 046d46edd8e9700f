"""XLSX, XLS and ODS workbooks as sheets.

Each has a reader of its own. Calamine reads all three, but gives values alone, and an order that
is struck through must be told from one that is not.
"""
