"""How a long run says where it is."""

from collections.abc import Mapping

from riskmc.messages import Message


class Progress:
    """Says nothing. The command line has a subclass that does."""

    def expect(self, weights: Mapping[str, float], seconds: float) -> None:
        """The stages to come, by their templates, with their usual shares of about so many seconds."""

    def begin(self, stage: Message) -> None:
        """A new stage starts."""

    def advance(self, share: float) -> None:
        """This share of the stage is done."""

    def tick(self) -> None:
        """One more block of work is done."""
