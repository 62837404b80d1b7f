"""A shorter form, without the fields that a register never fills."""

from collections.abc import Collection
from dataclasses import dataclass, field

from bagdad.coding.phrases import counted
from bagdad.entry.acts import Acts
from bagdad.entry.asking import Asker
from bagdad.errors import UsageError

_ACTS_BEFORE_OFFERING = 10
_FEWEST_WORTH_OFFERING = 3


@dataclass
class ShortForm:
    """It lasts for one sitting, and changes nothing in the bank."""

    acts: Acts
    asker: Asker
    left_out: list[str] = field(default_factory=list)
    offered: bool = False

    def offer(self) -> None:
        """Only a notice, since a question would swallow the keys of the next act."""
        if self.offered or len(self.acts.ids) < _ACTS_BEFORE_OFFERING:
            return
        if len(unused := self._unused()) >= _FEWEST_WORTH_OFFERING:
            self.offered = True
            self.asker.say(
                f"{counted(len(unused), 'field')} are empty in all {len(self.acts.ids):,} acts. "
                "To leave them out of the form, type :short and Enter."
            )

    def switch(self, keeping: Collection[str]) -> None:
        if self.left_out:
            self.left_out = []
            self.asker.say("The form has all its fields again.")
            return
        unused = [name for name in self._unused() if name not in keeping]
        if not self.acts.ids or not unused:
            raise UsageError("Every field has been used." if self.acts.ids else "Enter an act first.")
        self.left_out = unused
        self.offered = True
        scheme, target = self.acts.scheme, self.acts.sitting.target
        kept = ",".join(name for name in scheme.variable_names if name not in unused)
        name = f"{target.name.replace('/', '-')}-short"
        self.asker.say(
            f"Left out {counted(len(unused), 'field')} for this sitting; :short brings them back. To keep it so:\n"
            f"  bagdad scheme new {name} --like {target.name} --variables {kept}\n"
            f"  bagdad scheme apply {name} {target.name}"
        )

    def _unused(self) -> list[str]:
        return [one.name for one in self.acts.scheme.variables if one.name not in self.acts.used]
