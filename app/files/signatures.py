"""The first bytes of a workbook."""

ZIP = b"PK\x03\x04"
"""XLSX and ODS."""
COMPOUND = b"\xd0\xcf\x11\xe0"
"""XLS, and an XLSX workbook that has a password."""
