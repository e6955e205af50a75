"""How a long run says where it is."""

from riskmc.messages import Message


class Progress:
    """Says nothing. The command line has a subclass that does."""

    def begin(self, stage: Message) -> None:
        """A new stage starts."""

    def advance(self, share: float) -> None:
        """This further share of the stage is done; 0 for work that is not counted."""
