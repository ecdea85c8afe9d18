"""Counting one reading of a list, to tell whether all of it came."""

from array import array

BUCKETS = 256


class Tally:
    """It keeps eight bytes for each record. `sent` and `announced` are from before a break."""

    def __init__(self, sent: int, announced: int) -> None:
        self.sent, self.announced = sent, announced
        self._marks = [array("q") for _ in range(BUCKETS)]
        self._has_shrunk = False

    def count(self, identifier: str) -> None:
        mark = hash(identifier)
        self.sent += 1
        if identifier:
            self._marks[mark % BUCKETS].append(mark)

    def hear(self, size: int | None) -> None:
        if size:
            self._has_shrunk |= size < self.announced
            self.announced = max(size, self.announced)

    @property
    def distinct(self) -> int:
        return self.sent - sum(len(each) - len(set(each)) for each in self._marks)

    @property
    def is_short(self) -> bool:
        return self.distinct < self.announced

    @property
    def has_shifted(self) -> bool:
        """Where tokens are positions, a record that moves or leaves makes another slip past."""
        has_moved = self._has_shrunk or self.distinct < self.sent
        return has_moved and (self.is_short or not self.announced)
