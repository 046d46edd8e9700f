"""Spreadsheets and CDPLib in, reports out."""
