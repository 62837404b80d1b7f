"""`Bank`, the library's public face. Each method is one command of the command line."""

from bagdad.calls.base import FilePath, Names
from bagdad.calls.cards import CardCalls
from bagdad.calls.care import CareCalls
from bagdad.calls.corrections import CorrectionCalls
from bagdad.calls.entry import EntryCalls
from bagdad.calls.files import FileCalls
from bagdad.calls.methods import MethodCalls
from bagdad.calls.quality import QualityCalls

__all__ = ["Bank", "FilePath", "Names"]


class Bank(FileCalls, EntryCalls, CorrectionCalls, CardCalls, QualityCalls, MethodCalls, CareCalls):
    """A data bank at a path or a database URL; by default `BAGDAD_BANK`, or else `bagdad.db` here.

    Every call is its own transaction, and nothing stays open between calls. Only the calls that add data, cards or
    schemes create a missing bank. `first` and `last` are inclusive years. Every refusal is a `BagdadError`.
    """
