"""Importing a history file: drop it, see what was understood, correct that, and watch it go in."""

from dataclasses import dataclass
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Form, HTTPException, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from ...model.errors import InputError
from ...model.language import tr
from ...model.signals import UNITS
from ...model.times import SECOND, Span, to_millis
from ...service.history import importing
from ...service.history.choices import CONTROLS
from ...service.history.importing import PastImport, past_imports
from ...service.history.uploads import LARGEST_UPLOAD, Upload
from ..dependencies import Body
from .links import link, page_of, ranged, see
from .visits import Visit, Visiting

router = APIRouter(prefix="/import")

# A form of more fields is refused.
MOST_COLUMNS = 200
# A small file is read before a progress bar could be seen.
_PATIENCE_SECONDS = 1


@dataclass
class ImportView:
    visit: Visit
    upload: Upload | None = None
    signals = tuple(UNITS)
    controls = CONTROLS
    most_columns = MOST_COLUMNS
    largest = LARGEST_UPLOAD

    @property
    def past(self) -> list[PastImport]:
        return past_imports(self.visit.workspace)[::-1][:50]

    @property
    def too_large(self) -> str:
        return tr(
            "The console takes files of up to {size:,} MB. Use the import command.",
            size=LARGEST_UPLOAD // 10**6,
        )

    @property
    def shows_choices(self) -> bool:
        """Unfolded, once one has been made or a message asks for one."""
        assert self.upload
        return any(getattr(self.upload.choices, key) or self.upload.blames(key) for key in CONTROLS)

    @property
    def result(self) -> str:
        """The page that shows what was imported."""
        assert self.upload and self.upload.summary
        summary = self.upload.summary
        ends = [to_millis(end) for one in summary.columns for end in (one.first, one.last) if end]
        span = ranged(Span(min(ends), max(ends) + SECOND), self.visit.site.zone)
        return link(page_of(self.upload.target), **span, imported=summary.id)


class Corrections(Body):
    action: Literal["check", "import"]
    pump: list[str] = []
    signal: list[str] = []
    unit: list[str] = []
    day: str = ""
    timezone: str = ""
    clock_offset: str = ""
    max_age: str = ""
    per_row: Literal["", "starting", "ending", "counter"] = ""
    date_order: Literal["", "dmy", "mdy", "ymd"] = ""
    decimal: Literal["", "point", "comma"] = ""
    sheet: str = ""
    encoding: str = ""
    time_column: str = ""


async def _upload(request: Request, key: str) -> Upload:
    return request.app.state.uploads.find(key)


TheUpload = Annotated[Upload, Depends(_upload)]


@router.get("")
def import_page(visit: Visiting) -> Response:
    return visit.page("import", ImportView(visit))


@router.post("")
async def upload_file(
    visit: Visiting, request: Request, name: str, target: Annotated[str, Query(alias="to")]
) -> Response:
    """The body is the file itself, so that it goes to disk as it comes."""
    upload, size = Upload(name, visit.site.find(target)), 0
    too_large = HTTPException(413, ImportView(visit).too_large)
    try:
        if int(request.headers.get("content-length", 0)) > LARGEST_UPLOAD:
            raise too_large
        with upload.path.open("wb") as file:
            async for piece in request.stream():
                if (size := size + len(piece)) > LARGEST_UPLOAD:
                    raise too_large
                await run_in_threadpool(file.write, piece)
        request.app.state.uploads.keep(upload)
    except BaseException as error:
        upload.discard()
        if isinstance(error, ClientDisconnect | OSError):
            raise InputError(tr("The file did not arrive whole, or the server has no room for it.")) from None
        raise
    return await run_in_threadpool(_read, visit, upload, True)


@router.get("/{key}")
def upload_page(visit: Visiting, upload: TheUpload) -> Response:
    view = ImportView(visit, upload)
    if upload.stored and "x-parts" not in visit.request.headers:
        return see(view.result)
    return visit.page("upload", view)


@router.post("/{key}")
def import_file(visit: Visiting, upload: TheUpload, form: Annotated[Corrections, Form()]) -> Response:
    if not upload.busy:
        if not len(form.pump) == len(form.signal) == len(form.unit) == len(upload.columns[:MOST_COLUMNS]):
            raise InputError(tr("This form is out of date. Load the page again."))
        upload.correct(
            {key: getattr(form, key).strip() or None for key in CONTROLS},
            list(zip(form.pump, form.signal, map(str.strip, form.unit), strict=True)),
        )
    # Columns that nobody has seen yet are not imported.
    return _read(visit, upload, dry_run=form.action == "check" or not upload.columns)


@router.post("/undo/{number}")
def undo_import(visit: Visiting, number: int) -> Response:
    importing.undo_import(visit.workspace, number)
    return see("/import")


def _read(visit: Visit, upload: Upload, dry_run: bool) -> Response:
    if dry_run:
        visit.sign.changes_nothing()
    else:
        visit.sign.about(f"{upload.target} {upload.name}")
    upload.start(visit.workspace, dry_run)
    upload.wait(_PATIENCE_SECONDS)
    return see(f"/import/{upload.key}")
