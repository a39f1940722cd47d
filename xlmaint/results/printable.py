"""Lets a result print as its summary."""


class Printable:
    def __str__(self) -> str:
        # The summaries need the result classes, which need this one.
        from xlmaint.results.summaries import summary_of

        return summary_of(self)
