"""Calls of `Bank`."""

from bagdad.calls.base import Calls


class DiagnosisCalls(Calls):
    pass
