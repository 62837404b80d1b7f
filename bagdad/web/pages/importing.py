"""Importing: drop files, say how they are to be read while seeing the result, and only then store them."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, render_template, request, url_for

from bagdad.bank import FILE_BYTES, FirstLook
from bagdad.errors import BagdadError, BankError, UsageError
from bagdad.web import fields, mapping, uploads
from bagdad.web.charts import Axis
from bagdad.web.desk import bank_as_seen, desk
from bagdad.web.messages import plainly
from bagdad.web.pages.history import latest_change_of_anyone
from bagdad.web.wording import command, counted

pages = Blueprint("importing", __name__)

_MAPPING = "mapping.toml"
_GIVE_A_DATE = {"date", "year"}


@pages.get("/import")
def start() -> str:
    return render_template("import_start.html", limit=FILE_BYTES)


@pages.post("/import")
def upload() -> Response:
    return fields.done("", then=url_for(".show", upload=uploads.keep(request.files.getlist("files"))))


@pages.route("/import/<upload>", methods=["GET", "POST"])
def show(upload: str) -> str:
    """A dry run, which writes nothing. The form is posted here after every choice."""
    files = uploads.kept(upload)
    look = None
    summary = None
    refusal = None
    try:
        look = _first_look(files)
        with _mapping_file(files, _mapping(look, files)) as file:
            replace = "replace" in request.form
            summary = desk().bank.import_files(
                files, mapping=file, replace=replace, dry_run=True, progress=desk().progress
            )
    except BankError:
        raise
    except BagdadError as error:
        refusal = plainly(error)
    return render_template(
        "import.html",
        upload=upload,
        files=[file.name for file in files],
        look=look,
        variables=mapping.chosen_variables(look) if look else [],
        columns_mark=mapping.columns_mark(look) if look else "",
        own_columns=bool(look and mapping.has_own_columns(look)),
        codes=mapping.chosen_codes(),
        schemes=desk().remembered("schemes", desk().bank.schemes)["scheme"].tolist(),
        summary=summary,
        refusal=refusal,
        axis_around=Axis.around,
        latest_change=latest_change_of_anyone(),
        same=_command(files),
    )


@pages.post("/import/<upload>/store")
def store(upload: str) -> Response:
    files = uploads.kept(upload)
    replace = "replace" in request.form
    # Adding a file overwrites nothing. Replacing one could take away what someone has just mended in it.
    bank = bank_as_seen(latest_change_of_anyone) if replace else desk().bank
    with _mapping_file(files, _mapping(_first_look(files), files)) as file:
        summary = bank.import_files(files, mapping=file, replace=replace, progress=desk().progress)
    desk().discard(upload)
    places = {series.partition("/")[0] for one in summary.files for series in one.series}
    then = url_for("review.show", place=min(places)) if len(places) == 1 else url_for("overview.show")
    if summary.batch is None:
        return fields.done("The bank had all of this already, so nothing was stored.", then=then)
    return fields.done(f"Stored {counted(summary.stored, 'row')}.", then=then)


@pages.post("/import/<upload>/mapping")
def save_mapping(upload: str) -> Response:
    files = uploads.kept(upload)
    text = mapping.as_toml(_mapping(_first_look(files), files))
    folder = desk().new_folder()
    (folder / _MAPPING).write_text(text, encoding="utf-8")
    message = f"Your choices are saved as {_MAPPING}. With it beside your files, this does the same:\n{_command(files)}"
    return fields.done(message, download=url_for("downloads.fetch", name=folder.name))


def _first_look(files: list[Path]) -> FirstLook:
    """The drop-downs stand over the columns of the first file."""
    options = mapping.chosen_options()
    bearing = ("sheet", "encoding", "language", "header", "layout", "across", "scheme", "event", "infer_sex")
    options = {name: options[name] for name in bearing if name in options}

    def look() -> FirstLook:
        with _mapping_file(files, options) as file:
            return desk().bank.first_look(files[0], mapping=file)

    return desk().remembered(("first look", files[0], *options.items()), look)


def _mapping(look: FirstLook, files: list[Path]) -> dict[str, Any]:
    whole = mapping.whole_mapping(look, one_file=len(files) == 1)
    is_dated = _GIVE_A_DATE & set(whole.get("columns", _GIVE_A_DATE)) or "constants" in whole or "across" in whole
    if not is_dated or whole.get("columns") == {}:
        raise UsageError("Say which column holds the date or the year, with the drop-down over it.", code="no-date")
    return whole


@contextmanager
def _mapping_file(files: list[Path], content: dict[str, Any]) -> Iterator[Path]:
    """Each request has its own, since previews overlap."""
    with tempfile.TemporaryDirectory(dir=files[0].parent.parent, ignore_cleanup_errors=True) as folder:
        path = Path(folder) / _MAPPING
        path.write_text(mapping.as_toml(content), encoding="utf-8")
        yield path


def _command(files: list[Path]) -> str:
    return command("import", *(file.name for file in files), mapping=_MAPPING, replace="replace" in request.form)
