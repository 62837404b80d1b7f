"""How large a file may be. Each limit is far above any register, and keeps a wrong file from filling the memory."""

from bagdad.errors import ImportRefusedError
from bagdad.ingest.faults import refusal

FILE_BYTES = 1_000_000_000
ROW_BYTES = 1_000_000
COLUMNS = 1_000
UNPACKED_BYTES = 500_000_000
SHEET_CELLS = 30_000_000
MAPPING_BYTES = 1_000_000


def beyond_limit(what: str, limit: int, unit: str, remedy: str) -> ImportRefusedError:
    figure = f"{limit // 1_000_000:,} MB" if unit == "bytes" else f"{limit:,} {unit}"
    return refusal(f"{what} is over the limit of {figure}. {remedy}")
