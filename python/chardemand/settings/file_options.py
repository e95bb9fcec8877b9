"""How to read one file, where the file itself leaves it open."""

from typing import Literal

from chardemand.settings.yaml_files import Schema


class FileOptions(Schema):
    date_format: str | None = None
    decimal_mark: Literal["point", "comma"] | None = None
    encoding: str | None = None
    sheet: str | None = None
