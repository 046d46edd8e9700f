"""What `POST /v1/imports` answers."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel, Field


class Imported(BaseModel):
    problem: dict[str, Any] = Field(description="A request, ready to send to `POST /v1/jobs`.")
    warnings: list[str] = Field(description="What was not read, was converted, or was guessed.")


class CellError(BaseModel):
    path: str = Field(description="In `problem`.", examples=["orders[3].volume"])
    message: str = Field(description="The cause, after the sheet, row and column.")
    sheet: str | None = Field(default=None, description="A sheet's name, or a CSV file's.")
    row: int | None = Field(default=None, description="As the spreadsheet numbers it.")
    column: str | None = Field(default=None, description="Its letter.", examples=["C"])
    header: str | None = Field(default=None, description="Its heading.", examples=["Qty"])


class ImportRefused(BaseModel):
    errors: list[CellError] = Field(description="Each field at fault, with its cell if it has one.")
    problem: dict[str, Any] | None = Field(
        description="The request as far as it was read, with the text of each cell that could not "
        "be. Null if the file itself is unreadable, or very large."
    )
    warnings: list[str] = Field(description="What was not read, was converted, or was guessed.")
