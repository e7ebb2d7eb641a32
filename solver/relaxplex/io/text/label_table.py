"""A hash table that numbers the labels in a text as they appear, without making a Python object for each end.

An entry of the arena is two words, `id << 32 | length * 2 + quoted` and the label's first line, and then the label's
bytes, padded with zeros. A slot holds the place of an entry under the leading bits of its hash, or 0.
"""

import numpy as np

from relaxplex.io.text.scan_fields import SPAN
from relaxplex.io.text.scan_integers import byte_at, word_at
from relaxplex.runtime.arrays import Bytes, Flags, Longs
from relaxplex.runtime.intrinsics import prefetch
from relaxplex.runtime.jit import inline, kernel
from relaxplex.runtime.memory import require_memory

_HEAD_WORDS = 2
_PLACE_BITS = 36
_PLACE = (1 << _PLACE_BITS) - 1
_BATCH = 64
"""A look-up misses the cache twice. The misses of a batch are started together, so that they overlap."""
_MULTIPLIER = 0x2545F4914F6CDD1D
_SORTED_BYTES = 256
_NEWLINE = ord("\n")


class LabelTable:
    def __init__(self) -> None:
        self._slots = np.zeros(1 << 10, np.int64)
        self._arena = np.zeros(1 << 10, np.int64)
        self._places = np.zeros(1 << 10, np.int64)
        self._hashes = np.zeros(_BATCH, np.int64)
        self.count, self._used = 0, 1

    def number(self, text: Bytes, spans: Longs, first_line: int, ids: Longs) -> None:
        """Write the id of each span's label."""
        ends = len(spans) // SPAN
        self._reserve(ends, (_HEAD_WORDS + 1) * ends + int(spans[-SPAN] + spans[1 - SPAN] - spans[0]) // 8)
        tables = self._slots, self._arena, self._places, self._hashes
        self.count, self._used = _number(text, spans, first_line, ids, *tables, self.count, self._used)

    def finish(self) -> tuple[Longs, bytes, Longs, Flags]:
        """The ids, nearly in the order of their labels; and in that order the labels, each on a line, the line on which
        each first stood, and whether it was quoted."""
        del self._slots
        order = self._order()
        places = self._places[order]
        heads = self._arena[places] & 0xFFFFFFFF
        text = np.empty(int((heads >> 1).sum()) + len(heads), np.uint8)
        _join(self._arena, places, text)
        return order, text.tobytes(), self._arena[places + 1], (heads & 1).astype(np.bool_)

    def _reserve(self, labels: int, words: int) -> None:
        if self._used + words > len(self._arena):
            self._arena = _grown(self._arena, self._used, words)
        if self.count + labels > len(self._places):
            self._places = _grown(self._places, self.count, labels)
        if 2 * (self.count + labels) > len(self._slots):
            self._slots = np.zeros(1 << (2 * (self.count + labels)).bit_length(), np.int64)
            _rehash(self._slots, self._arena, self._places[: self.count])

    def _order(self) -> Longs:
        """Sorts by four more bytes at a time, among the labels that have been equal so far."""
        places = self._places[: self.count]
        lengths, quads = (self._arena[places] & 0xFFFFFFFF) >> 1, self._arena.view(">u4")
        order, tied, groups = np.arange(self.count), np.arange(self.count), np.zeros(self.count, np.int64)
        for depth in range(_SORTED_BYTES // 4):
            ids = order[tied]
            longer = lengths[ids] > 4 * depth
            if not longer.any():
                break
            keys = groups << 32 | quads.take(2 * (places[ids] + _HEAD_WORDS) + depth, mode="clip") * longer
            if (keys[1:] < keys[:-1]).any():
                ranks = np.argsort(keys)
                order[tied], keys = ids[ranks], keys[ranks]
            first = np.diff(keys, prepend=-1, append=-1) != 0
            still = ~(first[:-1] & first[1:])
            tied, groups = tied[still], np.cumsum(first[:-1])[still]
        return order


def _grown(array: Longs, used: int, more: int) -> Longs:
    # What each label will take as a Python string is about twice its entry.
    require_memory(32 * (used + more), "the table of vertex names")
    grown = np.zeros(2 * (used + more), np.int64)
    grown[:used] = array[:used]
    return grown


@inline
def _label_word(text: Bytes, at: int, left: int) -> int:
    """The next eight of `left` bytes, the first one lowest."""
    if at + 8 <= len(text):
        return word_at(text, at) & (-1 if left >= 8 else (1 << 8 * left) - 1)
    word = 0
    for place in range(min(left, 8)):
        word |= byte_at(text, at + place) << 8 * place
    return word


@inline
def _mix(state: int, word: int) -> int:
    state = (state ^ word) * _MULTIPLIER
    state = (state ^ (state >> 32 & 0xFFFFFFFF)) * _MULTIPLIER
    return state ^ (state >> 32 & 0xFFFFFFFF)


@kernel
def _number(
    text: Bytes,
    spans: Longs,
    first_line: int,
    ids: Longs,
    slots: Longs,
    arena: Longs,
    places: Longs,
    hashes: Longs,
    count: int,
    used: int,
) -> tuple[int, int]:
    """Returns the new numbers of labels and of used words. The tables have room even if every label is new."""
    mask, ends = len(slots) - 1, len(spans) // SPAN
    for batch in range(0, ends, _BATCH):
        size = min(_BATCH, ends - batch)
        for item in range(size):
            start, head = spans[SPAN * (batch + item)], spans[SPAN * (batch + item) + 1]
            state = 0
            for done in range(0, head >> 1, 8):
                state = _mix(state, _label_word(text, start + done, (head >> 1) - done))
            hashes[item] = state
            prefetch(slots, state & mask)
        for item in range(size):
            slot = hashes[item] & mask
            while slots[slot] and (slots[slot] ^ hashes[item]) >> _PLACE_BITS:
                slot = (slot + 1) & mask
            prefetch(arena, slots[slot] & _PLACE)
            prefetch(arena, (slots[slot] & _PLACE) + _HEAD_WORDS + 1)
        for item in range(size):
            span, state = SPAN * (batch + item), hashes[item]
            start, head, slot = spans[span], spans[span + 1], state & mask
            while slots[slot] and not (
                (slots[slot] ^ state) >> _PLACE_BITS == 0 and _holds(arena, slots[slot] & _PLACE, text, start, head)
            ):
                slot = (slot + 1) & mask
            if not slots[slot]:
                slots[slot], places[count] = state & ~_PLACE | used, used
                arena[used], arena[used + 1] = count << 32 | head, first_line + spans[span + 2]
                count, used = count + 1, used + _HEAD_WORDS
                for done in range(0, head >> 1, 8):
                    arena[used] = _label_word(text, start + done, (head >> 1) - done)
                    used += 1
            ids[batch + item] = arena[slots[slot] & _PLACE] >> 32
    return count, used


@inline
def _holds(arena: Longs, place: int, text: Bytes, start: int, head: int) -> bool:
    if arena[place] & 0xFFFFFFFF != head:
        return False
    for done in range(0, head >> 1, 8):
        if arena[place + _HEAD_WORDS + (done >> 3)] != _label_word(text, start + done, (head >> 1) - done):
            return False
    return True


@kernel
def _rehash(slots: Longs, arena: Longs, places: Longs) -> None:
    mask = len(slots) - 1
    for place in places:
        state = 0
        for word in range((((arena[place] & 0xFFFFFFFF) >> 1) + 7) >> 3):
            state = _mix(state, arena[place + _HEAD_WORDS + word])
        slot = state & mask
        while slots[slot]:
            slot = (slot + 1) & mask
        slots[slot] = state & ~_PLACE | place


@kernel
def _join(arena: Longs, places: Longs, text: Bytes) -> None:
    size = 0
    for index, place in enumerate(places):
        prefetch(arena, places[min(index + 16, len(places) - 1)])
        for done in range((arena[place] & 0xFFFFFFFF) >> 1):
            text[size] = arena[place + _HEAD_WORDS + (done >> 3)] >> 8 * (done & 7) & 0xFF
            size += 1
        text[size] = _NEWLINE
        size += 1
