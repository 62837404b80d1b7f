"""Calls of `Bank`."""

from bagdad.calls.base import Calls


class FertilityCalls(Calls):
    pass
