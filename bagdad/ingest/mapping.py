"""Mapping files, in which a researcher describes a layout of her own."""

import tomllib
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictBool, StrictInt, ValidationError

from bagdad.coding.ages import read_age
from bagdad.coding.periods import Months
from bagdad.errors import UsageError, did_you_mean
from bagdad.ingest.containers import limits
from bagdad.ingest.containers.limits import beyond_limit
from bagdad.ingest.containers.text_file import TextFile
from bagdad.ingest.faults import refusal
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.taught_words import TaughtWords

SURNAMES = ("groom_surname", "bride_surname")

_TABLES = ("columns", "constants", "codes", "age_words", "words")
_ALSO_SPELLED = {"ignore_column": "ignore_columns"}


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | date) and not isinstance(value, bool) else value


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


Text = Annotated[str, BeforeValidator(_as_text)]
Columns = Annotated[tuple[str | StrictInt, ...], BeforeValidator(_as_list), Field(min_length=1)]


class _MappingFile(BaseModel):
    model_config = ConfigDict(extra="forbid")

    place: Text | None = None
    event: str | None = None
    label: Text | None = None
    scheme: str | None = None
    source: str | None = None
    layout: str | None = None
    across: str | None = None
    sheet: Text | None = None
    header: StrictBool | None = None
    encoding: str | None = None
    language: str | None = None
    calendar: str | None = None
    year_start: str | None = None
    year_start_until: int | None = None
    date_order: str | None = None
    century: int | None = None
    age_reckoning: str | None = None
    periods: str | None = None
    decimal: str | None = None
    ignore_columns: Annotated[tuple[str, ...], BeforeValidator(_as_list)] = ()
    covers: tuple[Text, Text] | None = None
    absent_is_zero: StrictBool = False
    keep_unread: StrictBool = False
    infer_sex: StrictBool = False
    replace: StrictBool = False
    dry_run: StrictBool = False
    columns: dict[str, Columns] = {}
    constants: dict[str, Text] = {}
    codes: dict[str, dict[str, Text]] = {}
    age_words: dict[str, Text] = {}
    words: TaughtWords = TaughtWords()


def with_mapping(options: ImportOptions, path: Path) -> ImportOptions:
    """Return the options with those of a mapping file added. One that is given outright wins."""
    mapping = _parsed(path)
    given: dict[str, Any] = mapping.model_dump(exclude_unset=True)
    if misplaced := next((name for name in (*mapping.columns, *mapping.constants) if _is_option(name)), None):
        raise refusal(f'{path}: "{misplaced}" is an option. Move it above the first heading in square brackets.')
    if twice := sorted(set(mapping.columns) & set(mapping.constants)):
        raise refusal(f'{path}: "{twice[0]}" is under both [columns] and [constants]. Take one out.')
    for word, years in mapping.age_words.items():
        if read_age(years).min_days is None:
            raise refusal(f'{path}, [age_words], "{word}": "{years}" is no age. Give a class such as "0" or "1-14".')
    if {*SURNAMES, "surname"} & set(mapping.columns):
        given.setdefault("scheme", "marriages-surnames")
    try:
        given |= {"covers": Months.parse(*mapping.covers)} if mapping.covers else {}
        given["words"] = mapping.words.as_a_word_list()
        replace(ImportOptions(year_start=options.year_start), **given).checked()
    except UsageError as error:
        raise refusal(f"{path}: {error}") from error
    return replace(options.with_defaults(given), mapping=str(path))


def _is_option(name: str) -> bool:
    return name in _MappingFile.model_fields and name not in ("place", "event", "label", *_TABLES)


def _parsed(path: Path) -> _MappingFile:
    if not path.is_file():
        raise refusal(f"The mapping {path} does not exist. Check its name.")
    if path.stat().st_size > limits.MAPPING_BYTES:
        raise beyond_limit(f"The mapping {path}", limits.MAPPING_BYTES, "bytes", "Check that it is the right file.")
    file = TextFile.examine(path, None)  # Notepad writes byte-order marks and Windows-1252
    try:
        with file.open() as text:
            content = tomllib.loads(text.read())
        keys = {key: key.replace("-", "_") for key in content}
        return _MappingFile.model_validate({_ALSO_SPELLED.get(keys[k], keys[k]): v for k, v in content.items()})
    except UnicodeError as error:
        raise file.undecodable() from error
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise refusal(f'{path} is not TOML: {error}. Put texts in quotation marks, as in sex = "Sesso".') from error
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(map(str, fault["loc"][: 2 if fault["loc"][0] == "columns" else 3]))
        if fault["type"] == "extra_forbidden":
            if fault["loc"][0] == "words":
                raise refusal(
                    f"{path}: there is no {key}. Choose from: {', '.join(TaughtWords.model_fields)}."
                ) from error
            near = did_you_mean(key, _MappingFile.model_fields) or " A column's header belongs under [columns]."
            raise refusal(f'{path}: there is no option "{key}".{near}') from error
        raise refusal(f"{path}: {key} cannot be {fault['input']!r}. {fault['msg']}.") from error
