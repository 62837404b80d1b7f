"""Calls of `Bank`."""

from bagdad.calls.base import Calls


class MarriageCalls(Calls):
    pass
