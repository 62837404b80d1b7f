"""BAGDAD, a data bank for historical demography. Start from `Bank`."""

from typing import TYPE_CHECKING

from bagdad.errors import BagdadError
from bagdad.released.finder import keep_old_paths

if TYPE_CHECKING:
    from bagdad.bank import Bank

__all__ = ["BagdadError", "Bank"]

keep_old_paths()


def __getattr__(name: str) -> object:
    # Loading pandas and SQLAlchemy takes most of a second, which `bagdad --help` should not pay.
    if name == "Bank":
        from bagdad.bank import Bank

        return Bank
    raise AttributeError(f"module 'bagdad' has no attribute {name!r}")
